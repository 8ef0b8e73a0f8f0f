"""Runs tests with some changes undone. Each try imports the project afresh, from a private copy."""

import base64
import contextlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.errors import WhyredError
from whyred.engine.lab.experiments import TEST_MEMORY
from whyred.engine.lab.workshop import Workshop
from whyred.engine.launcher import Installed
from whyred.engine.options import Options
from whyred.engine.probe.protocol import Imports, Job, Request, Result, Variation
from whyred.engine.project.hunks import Hunk, LineMap, overlay
from whyred.engine.project.pins import Pin
from whyred.engine.runs import ABANDONED, ABSENT, NOT_RUN, Run, read_error, read_run

# Each needs a copy of the checkout, and a search gains little from more.
MOST_AT_ONCE = 4
# A try that takes this many times as long to collect as the checkout did, and more, hangs on import.
IMPORT_SLOWDOWN, IMPORT_SECONDS = 4, 8
# A module takes about a millisecond, and sharing them is checked by one more round of tries.
FEWEST_SHARED = 50
NO_IMPORTS: Imports = {"own": [], "others": []}


@dataclass(frozen=True)
class Downgrade:
    """A changed pin, with its old version at hand."""

    pin: Pin
    old: Installed
    new_version: str


Change = Hunk | Downgrade


@dataclass(frozen=True)
class Try:
    undone: frozenset[Change]
    tests: tuple[str, ...]
    """Run in this order, in one process. A file stands for its first tests."""
    files: tuple[tuple[str, bytes], ...] = ()
    """Other content for some files."""


def hunks_among(changes: Iterable[Change]) -> list[Hunk]:
    return [change for change in changes if isinstance(change, Hunk)]


def variation(undone: Collection[Change], replaced: Iterable[tuple[str, bytes]] = ()) -> Variation:
    """What the probe is to lay over the checkout and put on the path."""
    files = {**overlay(hunks_among(undone)), **dict(replaced)}
    return {
        "files": {
            name: None if text is None else base64.b64encode(text).decode() for name, text in files.items()
        },
        "packages": sorted(change.old.folder for change in undone if isinstance(change, Downgrade)),
    }


def options_without(undone: Collection[Change], options: Options) -> Options:
    """The assertions of the command line follow their statements."""
    lines = LineMap(hunks_among(undone))
    moved = (
        replace(each, file=lines.name(each.file), line=line)
        for each in options.assertions
        if (line := lines.line(each.file, each.line))
    )
    return replace(options, assertions=tuple(moved))


class Tries:
    def __init__(self, workshop: Workshop, collecting_seconds: float, cores: int = 1) -> None:
        self.width = min(cores, MOST_AT_ONCE)
        self.launcher = workshop.launcher
        self.count = 0
        self.whole_suite = False
        """Whether all tests must be collected, since some only fail then."""
        self.runs_stale_copy = False
        """Whether the tests import an installed copy that the checkout's changes do not reach."""
        self._workshop, self._options, self._outside = workshop, workshop.options, workshop.outside
        self._start_up = IMPORT_SECONDS + IMPORT_SLOWDOWN * collecting_seconds
        self._imports: Imports | None = None
        """Those of the first try."""
        self._foreseen: Try | None = None
        self._ahead: dict[tuple[Try, bool], dict[str, Run]] = {}
        self._start()

    def _start(self) -> None:
        self._probe = self._workshop.start({"serves_tries": True})
        self._was_asked = self.shares_imports = False

    def _stop_sharing(self) -> None:
        """Only a new process forgets an extension module."""
        self.close()
        self._start()

    def share_imports(self, cure: Try, limit: float, budget: Budget) -> None:
        """Import other packages only once, if the tests still pass with the cure and fail without.

        They may not, as when the project prepares something for a package before it imports it.
        """
        imports, self._imports = self._imports, NO_IMPORTS
        if not imports or len(imports["others"]) < FEWEST_SHARED or self._outside.on_import:
            return
        with contextlib.suppress(WhyredError):
            cured, control = self._in_batches([cure, Try(frozenset(), cure.tests)], limit, budget, imports)
            self.shares_imports = all(
                cured[test].outcome == "pass" and control[test].is_red for test in cure.tests
            )
        if not self.shares_imports:
            self._stop_sharing()

    def close(self) -> None:
        self._workshop.close(self._probe)

    def foresee(self, attempt: Try) -> None:
        """It is run with the next tries if they leave a core idle, and its result is kept until asked for."""
        self._foreseen = attempt

    def run(self, tries: Sequence[Try], limit: float, budget: Budget) -> list[dict[str, Run]]:
        """`limit` is for each test. Tests that time did not reach are `NOT_RUN`."""
        known = [self._ahead.pop((each, self.whole_suite), None) for each in tries]
        waiting = [each for each, runs in zip(tries, known, strict=True) if runs is None]
        leaves_a_core = len(waiting) % self.width and not self._outside.is_in_use
        early, self._foreseen = self._foreseen if leaves_a_core else None, None
        results = self._in_batches([*waiting, early] if early else waiting, limit, budget)
        if early and NOT_RUN not in results[-1].values():
            self._ahead[early, self.whole_suite] = results[-1]
        self.count += len(tries)
        fresh = iter(results)
        return [next(fresh) if runs is None else runs for runs in known]

    def _in_batches(
        self, tries: Sequence[Try], limit: float, budget: Budget, imports: Imports | None = None
    ) -> list[dict[str, Run]]:
        if self.shares_imports and any(
            isinstance(change, Downgrade) for each in tries for change in each.undone
        ):
            self._stop_sharing()
        results = []
        for start in range(0, len(tries), self.width):
            batch = tries[start : start + self.width]
            common: Job = {"limit": limit, "patient": True, "memory": TEST_MEMORY, "start_up": self._start_up}
            request: Request = {
                "common": {**common, "whole_suite": self.whole_suite, "lists_imports": not self._imports},
                "jobs": list(map(self._job, batch)),
                "workers": 1 if self._outside.is_in_use else len(batch),
                "permitted": self._outside.for_other_code(),
            }
            if imports:
                request["imports"] = imports
            if not self._was_asked:
                with contextlib.suppress(OutOfTime):
                    self._probe.wait_until_ready(budget)
            self._was_asked = True
            replies = self._probe.run(request, budget)
            results += [
                self._read(each.tests, messages) for each, messages in zip(batch, replies, strict=True)
            ]
        return results

    def each(
        self, undone: frozenset[Change], tests: Sequence[str], limit: float, budget: Budget
    ) -> dict[str, Run]:
        """Run many tests, going on in a new process after one that ends its own."""
        found: dict[str, Run] = {}
        while (waiting := tuple(test for test in tests if test not in found)) and budget.left:
            (runs,) = self.run([Try(undone, waiting)], limit, budget)
            if not (done := {test: run for test, run in runs.items() if run is not NOT_RUN}):
                break
            found |= done
            # Each refusal costs a new process, and the tests of one file tend to use the same things.
            files = {test.partition("::")[0] for test, run in done.items() if run == ABANDONED}
            found |= {
                test: ABANDONED for test in waiting if test not in done and test.partition("::")[0] in files
            }
        return found

    def _job(self, attempt: Try) -> Job:
        assertions = options_without(attempt.undone, self._options).assertions
        other = variation(attempt.undone, attempt.files)
        return {
            "files": other["files"],
            "packages": other["packages"],
            "tests": attempt.tests,
            "assertions": [(each.file, each.line, each.expression) for each in assertions],
        }

    def _read(self, tests: Sequence[str], messages: list[Result]) -> dict[str, Run]:
        for message in messages:
            self._outside.note_refusal(message)
        if messages and "abandoned" in messages[0]:
            return dict.fromkeys(tests, ABANDONED)
        if not messages or "chosen" not in messages[0]:
            # pytest did not get as far as collecting.
            return dict.fromkeys(tests, NOT_RUN if not messages or "cut" in messages[0] else Run("died"))
        opening, collection, results = messages[0], messages[0]["collected"], iter(messages[1:])
        self._imports = self._imports or opening.get("imports")
        self.runs_stale_copy |= bool(opening["stale"])
        found = {}
        for test in tests:
            runs = [read_run(next(results, Result()), []) for _ in opening["chosen"][test]]
            broken = [each for each in collection["collection_errors"] if _holds(each["test"], test)]
            if broken or (collection["collection_errors"] and not collection["started"]):
                found[test] = Run("fail", read_error((broken or collection["collection_errors"])[0]))
            else:
                found[test] = next(
                    (run for run in runs if run.outcome == "pass"), runs[0] if runs else ABSENT
                )
        return found


def _holds(collector: str, test: str) -> bool:
    return test == collector or test.startswith((f"{collector}::", f"{collector}/"))
