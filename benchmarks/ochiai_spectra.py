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


def pytest_runtest_logstart(nodeid: str) -> None:
    tracer.switch_context(nodeid)


def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    if report.when == "call":
        outcomes[report.outcome].append(report.nodeid)
