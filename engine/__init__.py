"""whyred's Python API: `explain(Options(...))` returns a `Report`."""

from collections.abc import Callable

from whyred.engine.errors import WhyredError
from whyred.engine.launcher import Launcher
from whyred.engine.options import Assertion, Options
from whyred.engine.report import Explanation, Failure, Report

__all__ = ["Assertion", "Explanation", "Failure", "Launcher", "Options", "Report", "WhyredError", "explain"]


def explain(
    options: Options,
    launcher: Launcher | None = None,
    progress: Callable[[str], None] | None = None,
) -> Report:
    """Run the project's tests and explain the red ones.

    `launcher` starts the project's interpreter (by default on this machine), and `progress` is told
    of each step. Raises `WhyredError` if the tests cannot be run at all.
    """
    # Imported late, so that reading a report costs no numerical library.
    from whyred.engine.start import started

    with started(options, launcher, progress) as start:
        from whyred.engine.pipeline import run

        return run(options, start)
