"""An error that a framework caught is a crash, though the test fails only on its own assertion."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence

from whyred.engine.lab.experiments import Lab
from whyred.engine.runs import Error, Run


def _kind(error: Error | None) -> object:
    return error and (error.type, error.project_frames[-1:])


def caught_crash(test: str, runs: Mapping[str, Run]) -> Error | None:
    """Not an error that the test brings about on purpose, or that passing tests have too."""
    error, caught = runs[test].error, runs[test].caught
    if not error or not error.raised_by_test or not caught or caught.raised_by_test or caught.is_staged:
        return None
    is_usual = any(run.outcome == "pass" and _kind(run.caught) == _kind(caught) for run in runs.values())
    return None if is_usual else caught


def caught_alike(tests: Sequence[str], runs: Mapping[str, Run]) -> tuple[str, ...]:
    return tuple(test for test in tests if _kind(runs[test].caught) == _kind(runs[tests[0]].caught))


@contextlib.contextmanager
def failing_on(error: Error, lab: Lab) -> Iterator[None]:
    lab.fails_if_caught = error.type
    try:
        yield
    finally:
        lab.fails_if_caught = ""
