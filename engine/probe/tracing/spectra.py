"""The lines that each test runs, from coverage.py."""

from __future__ import annotations

import contextlib
import os
import re
import sys
import warnings
from collections.abc import Iterator
from typing import Any

from ..project import Project


def import_coverage(scratch: str) -> Any:
    """The project's own coverage.py if it is recent enough, else the copy that we brought."""
    import importlib.util

    ours = os.path.join(scratch, "coverage")
    theirs = importlib.util.find_spec("coverage")
    usable = (
        theirs
        and theirs.origin
        and os.path.exists(os.path.join(os.path.dirname(theirs.origin), "sqldata.py"))
    )
    if not usable:
        for name in [name for name in sys.modules if name.split(".")[0] == "coverage"]:
            del sys.modules[name]
        sys.path.insert(0, ours)
    try:
        import coverage
    finally:
        if not usable:
            sys.path.remove(ours)
    return coverage


@contextlib.contextmanager
def _preferring_a_trace_function() -> Iterator[None]:
    """With sys.monitoring, the default from Python 3.14 on, coverage.py reports each line only once."""
    before = os.environ.get("COVERAGE_CORE")
    os.environ["COVERAGE_CORE"] = "ctrace" if "coverage.tracer" in sys.modules else "pytrace"
    try:
        yield
    finally:
        del os.environ["COVERAGE_CORE"]
        os.environ.update({"COVERAGE_CORE": before} if before else {})


class Spectra:
    def __init__(self, scratch: str, project: Project, files: list[str] | None) -> None:
        """Measure `files`, or all of the project's."""
        self._project = project
        # Glob characters in a path must match themselves; a wildcard does.
        include = [re.sub(r"[][*]", "?", project.path_of(name)) for name in files] if files else None
        omit = None if files else ["*/_pytest/*", "*/pluggy/*", "*/whyred_probe/*"]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            coverage = import_coverage(scratch)
            # For its debug output it would look through all modules, which takes longer than most tests.
            vars(coverage.collector)["short_stack"] = lambda *_, **__: ""
            with _preferring_a_trace_function():
                self._coverage = coverage.Coverage(
                    data_file=None, config_file=False, include=include, omit=omit
                )
                self._coverage.set_option("run:disable_warnings", ["no-data-collected", "no-ctracer"])
                self._coverage.start()
        self._tracer = sys.gettrace()
        self._number = 0
        self._torn: set[int] = set()

    def _check_whole(self) -> None:
        """Only a trace function sees all. A test may take it away, as debuggers and profilers do."""
        if sys.gettrace() is None:
            self._torn.add(self._number)
            sys.settrace(self._tracer)

    def switch(self, number: int) -> None:
        self._check_whole()
        self._number = number
        self._coverage.switch_context(str(number))

    def finish(self) -> dict[str, dict[str, list[int]]]:
        """For each test's number, the lines by file. One that was seen only in part may have run any."""
        self._check_whole()
        lines: dict[str, dict[str, list[int]]] = {}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self._coverage.stop()
            data = self._coverage.get_data()
        for path in sorted(data.measured_files()):
            name = self._project.name_of(path)
            if name and not self._project.is_test(name):
                for line, contexts in data.contexts_by_lineno(path).items():
                    for context in {*contexts, *map(str, self._torn)}:
                        lines.setdefault(context, {}).setdefault(name, []).append(line)
        return lines
