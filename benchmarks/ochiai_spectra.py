"""The pytest plugin of plain_ochiai.py: records each test's outcome and the lines that it runs."""

import json
import os
from collections.abc import Iterator
from pathlib import Path

import coverage
import pytest

SCRATCH = Path(os.environ["OCHIAI_SCRATCH"])
tracer = coverage.Coverage(data_file=str(SCRATCH / "lines.db"), source=[os.getcwd()], config_file=False)
outcomes: dict[str, list[str]] = {"passed": [], "failed": [], "skipped": []}


@pytest.hookimpl(hookwrapper=True)
def pytest_runtestloop() -> Iterator[None]:
    tracer.start()
    yield
    tracer.stop()
    tracer.save()
    (SCRATCH / "outcomes.json").write_text(json.dumps(outcomes))


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Iterator[None]:
    tracer.switch_context(item.nodeid)
    yield
    # Rendering a traceback runs the project's __repr__ methods, for red tests only: they would rank first.
    tracer.switch_context("")


pytest_runtest_setup = pytest_runtest_call


def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    if report.when == "call":
        outcomes[report.outcome].append(report.nodeid)
