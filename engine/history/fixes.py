"""For a test that passes today: did it fail in an earlier version, and which commit mended it?"""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.cure.tries import Tries
from whyred.engine.history import commits
from whyred.engine.history.timeline import Timeline
from whyred.engine.lab.outside import Outside, allowed_in
from whyred.engine.lab.workshop import Workshop
from whyred.engine.launcher import Launcher
from whyred.engine.options import Options
from whyred.engine.report import Commit

# The share of the budget that one run of the test may take.
HANG_SHARE = 1 / 6
# Nothing has been collected yet, to go by.
COLLECTING_SECONDS = 3.0


@dataclass(frozen=True)
class Release:
    tag: str
    error: str
    """Empty if the test passes there."""
    mended_by: Commit | None = None


def at_release(options: Options, launcher: Launcher, test: str, versions: Sequence[str]) -> Release | None:
    """Of the first of `versions` that has a tag. None if there is none, or the test cannot run there."""
    if options.remote:
        options.remote.fetch_tags(lambda tag: any(commits.names_version(tag, each) for each in versions))
    tags = commits.tags(options.root)
    tag = next((tag for each in versions for tag in tags if commits.names_version(tag, each)), None)
    if not tag:
        return None
    tries = Tries(
        Workshop(launcher, options, Outside(allowed_in(launcher, options.allow))), COLLECTING_SECONDS
    )
    with contextlib.closing(tries), contextlib.suppress(OutOfTime):
        budget = Budget.of(options.time_budget)
        timeline = Timeline(options, tries, test, options.time_budget * HANG_SHARE, budget)
        run = timeline.run_at(tags[tag])
        if run.outcome == "pass":
            return Release(tag, "")
        if run.error and run.error.when == "call" and "ImportError" not in run.error.bases:
            # Where it does not pass today either, no commit is found.
            return Release(tag, run.error.type, timeline.mending_commit(run))
    return None
