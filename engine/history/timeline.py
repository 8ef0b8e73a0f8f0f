"""Runs today's test on the code of earlier commits."""

import contextlib
import re
from dataclasses import dataclass, field

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.cure.tries import Tries, Try
from whyred.engine.history import commits
from whyred.engine.history.bisection import Verdict, boundary, step_back, strides
from whyred.engine.options import Options
from whyred.engine.project.diff import read_diff
from whyred.engine.project.repository import Base
from whyred.engine.report import Commit
from whyred.engine.runs import Run

# So many commits are looked at, in turn. Beyond the last, old code rarely runs on today's packages.
DEPTHS = (17, 257, 4097)
# Releases are the likeliest to be sound, and to be what a report means by "it used to work".
MOST_TAGS = 3
# The tests and their settings stay as they are today, and prose makes no difference to them.
STAYS = re.compile(
    r"(^|/)(tests?/|docs?/|\.git\w+/|(test_[^/]*|[^/]*_test|conftest)\.py$"
    r"|(pytest|tox)\.ini$|setup\.cfg$|pyproject\.toml$)"
)


@dataclass
class Timeline:
    options: Options
    tries: Tries
    test: str
    limit: float
    budget: Budget
    _runs: dict[str, Run] = field(default_factory=dict, init=False)

    def run_at(self, commit: str) -> Run:
        if commit not in self._runs:
            self.budget.check()
            diff = read_diff(Base(self.options.root, commit))
            undone = frozenset(each for each in diff.hunks if not STAYS.search(each.file.name))
            (runs,) = self.tries.run([Try(undone, (self.test,))], self.limit, self.budget)
            self._runs[commit] = runs[self.test]
        return self._runs[commit]

    def breaking_commit(self, today: Run) -> Commit | None:
        """One at which the test fails as it does today, and on whose parent it passes."""
        return self._turning_point(today, passes_today=False)

    def mending_commit(self, then: Run) -> Commit | None:
        """One at which the test passes, and on whose parent it fails as it did `then`."""
        return self._turning_point(then, passes_today=True)

    def _turning_point(self, red: Run, passes_today: bool) -> Commit | None:
        line: list[str] = []

        def judge(distance: int) -> Verdict:
            run = self.run_at(line[distance])
            if run.outcome != "pass" and not _alike(run, red):
                return "unknown"
            return "like today" if (run.outcome == "pass") == passes_today else "otherwise"

        with contextlib.suppress(OutOfTime):
            for depth in DEPTHS:
                line = self._line(depth)
                tagged = set(commits.tags(self.options.root).values())
                releases = [at for at, each in enumerate(line) if each in tagged][:MOST_TAGS]
                tried = [at for at, each in enumerate(line) if each in self._runs]
                if span := step_back(sorted({*strides(len(line)), *releases, *tried} - {0}), judge):
                    found = boundary(*span, judge)
                    # The control: a copy of the last commit need not go as the checkout does.
                    if found is None or judge(found) != "like today":
                        return None
                    return commits.described(self.options.root, line[found])
                if len(line) < depth or judge(len(line) - 1) == "unknown":
                    break
        return None

    def _line(self, depth: int) -> list[str]:
        line = commits.line_of_commits(self.options.root, depth)
        if len(line) < depth and self.options.remote:
            self.options.remote.deepen(depth)
            line = commits.line_of_commits(self.options.root, depth)
        return line


def _alike(first: Run, second: Run) -> bool:
    """Messages and lines change over the years, so only the kind of failure counts."""
    kinds = {(run.outcome, run.error and (run.error.type, run.error.when)) for run in (first, second)}
    return first.is_red and len(kinds) == 1
