"""The pytest plugin: lets pytest collect, then takes over the running of tests."""

from __future__ import annotations

import os
from collections.abc import Generator
from typing import Any, Callable

import pytest
from _pytest.runner import runtestprotocol

from ..protocol import Collected, Error
from ..tracing import outcome
from . import examples
from .runner import Runner

# Options of other plugins that would write into the checkout, start workers or wait for a person.
DISABLED_OPTIONS: dict[str, object] = {
    "cov_source": [],
    "no_cov": False,
    "cov_fail_under": None,
    "numprocesses": 0,
    "dist": "no",
    "tx": [],
    "looponfail": False,
    "usepdb": False,
    "trace": False,
    "xmlpath": None,
    "htmlpath": None,
    "report_log": None,
    "json_report": False,
    "log_file": None,
    "stepwise": False,
    "maxfail": 0,
    "collectonly": False,
    "forked": False,
}


class Plugin:
    def __init__(self, runner: Runner, seed: int, take_over: Callable[[Collected], None]) -> None:
        self._runner = runner
        self._seed = seed
        self._take_over = take_over
        self._collection_errors: list[Error] = []

    def _disable(self, options: Any) -> None:
        for name, value in DISABLED_OPTIONS.items():
            if hasattr(options, name):
                setattr(options, name, value)
        for name in ("randomly_seed", "random_order_seed"):
            if str(getattr(options, name, "")).startswith("default"):
                setattr(options, name, self._seed if name == "randomly_seed" else f"default:{self._seed}")

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_load_initial_conftests(self, early_config: Any) -> Generator[None, Any, None]:
        self._disable(early_config.known_args_namespace)
        self._config = early_config
        result = yield
        if result.excinfo:
            self._failed_to_start(result.excinfo[1])

    def pytest_internalerror(self, excinfo: Any) -> None:
        self._failed_to_start(excinfo.value)

    def _failed_to_start(self, error: BaseException) -> None:
        """Where a conftest or a plugin imports the project, its import errors come before collection."""
        conftest = getattr(error, "path", None) if type(error).__name__ == "ConftestImportFailure" else None
        described = outcome.describe((conftest and error.__cause__) or error, self._runner.project, "collect")
        if conftest or described["frames"]:
            name = os.path.relpath(conftest, self._config.rootpath) if conftest else "."
            self._collection_errors.append({**described, "test": name})
            self._hand_over(started=False)

    def _hand_over(self, started: bool) -> None:
        rootdir = os.path.relpath(os.path.realpath(self._config.rootpath), self._runner.project.root)
        self._take_over(
            {"collection_errors": self._collection_errors, "rootdir": rootdir, "started": started}
        )

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_cmdline_main(self, config: Any) -> Generator[None, Any, None]:
        self._disable(config.option)
        yield

    @pytest.hookimpl(optionalhook=True, tryfirst=True)
    def pytest_timeout_set_timer(self) -> bool:
        """Our own timer keeps pytest-timeout's limit."""
        return True

    def pytest_exception_interact(self, node: Any, call: Any, report: Any) -> None:
        if isinstance(node, pytest.Collector):
            error = call.excinfo.value
            # pytest wraps an import or syntax error in one of its own.
            error = (
                error.__cause__
                if isinstance(error, pytest.Collector.CollectError) and error.__cause__
                else error
            )
            described = outcome.describe(error, self._runner.project, "collect")
            self._collection_errors.append({**described, "test": node.nodeid or "."})

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: Any) -> bool:
        runner = self._runner
        runner.temporary_paths = getattr(session.config, "_tmp_path_factory", None)
        for item in session.items:
            runner.items.setdefault(item.nodeid, item)
        for path in {str(item.path) for item in session.items if isinstance(item, pytest.Function)}:
            runner.project.test_files.add(runner.project.name_of(path) or "")
        examples.warm_up()
        self._hand_over(started=True)
        return True

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_protocol(self, item: Any, nextitem: Any) -> bool:
        examples.seed(item, self._seed)
        runtestprotocol(item, log=False, nextitem=nextitem)
        return True

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_call(self, item: Any) -> None:
        self._runner.before_call(item)

    def pytest_runtest_makereport(self, item: Any, call: Any) -> pytest.TestReport:
        """A report without pytest's rendering of the traceback, which costs more than most tests."""
        verdict: Any = "passed"
        reason: Any = None
        if call.excinfo and isinstance(call.excinfo.value, pytest.skip.Exception):
            verdict, reason = "skipped", (str(item.path), 0, "skipped")
        elif call.excinfo:
            verdict, reason = "failed", call.excinfo.typename
            self._runner.on_error(call.when, call.excinfo.value)
        return pytest.TestReport(item.nodeid, (item.nodeid, 0, item.name), {}, verdict, reason, call.when)


class Verdicts:
    """Sees each report last, after xfail and other plugins have had their say."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._calling = False

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_runtest_call(self, item: Any) -> Generator[None, Any, None]:
        self._calling = True
        result = yield
        self._calling = False
        if type(item) is pytest.Function:
            error = result.excinfo[1] if result.excinfo else None
            self._runner.after_plain_call(error, skipped=isinstance(error, pytest.skip.Exception))

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self) -> Generator[None, Any, None]:
        result = yield
        self._runner.on_report(result.get_result(), of_subtest=self._calling)


class OnlyThese:
    """Spares a fresh process the collection of other test modules."""

    def __init__(self, tests: list[str]) -> None:
        self._files = {os.path.basename(test.partition("::")[0]) for test in tests} | {"__init__.py"}

    def pytest_ignore_collect(self, collection_path: Any) -> bool | None:
        return True if collection_path.suffix == ".py" and collection_path.name not in self._files else None
