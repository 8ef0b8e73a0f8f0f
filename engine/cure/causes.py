"""Sorts the red tests by the change that broke them, and finds those that no change broke."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.cure.coherence import Coherence
from whyred.engine.cure.culprits import Culprits, Search
from whyred.engine.cure.dependencies import ChangedPin, OldVersions, fetch, pins_in_use
from whyred.engine.cure.history import Past, fail_alike, history_of
from whyred.engine.cure.likelihood import Contact, Likelihood
from whyred.engine.cure.tries import Change, Downgrade, Tries, Try, hunks_among
from whyred.engine.lab.experiments import Lab
from whyred.engine.lab.habits import SLOWDOWN
from whyred.engine.logbook import Logbook
from whyred.engine.probe.protocol import LISTEN
from whyred.engine.project.changes import Changes
from whyred.engine.report import History
from whyred.engine.reproduce.grouping import symptom_of
from whyred.engine.reproduce.spectra import Spectra
from whyred.engine.runs import NOT_RUN, Run

NOTHING: frozenset[Change] = frozenset()
# The share of the time for running all red tests at once, under one variation.
BATCH_SHARE = 0.25
INSTALLING_SHARE = 0.5
# A test with some changes undone may wait this much longer than it did on the base before it counts as hung.
HANG_MARGIN = 0.5
# Where undoing everything fails for another reason, this many of the likeliest hunks are tried alone.
MOST_SINGLES = 6
# So many tests get searches that are unlikely to find anything.
MOST_LONG_SHOTS = 3
# Of the limit for a hang. The whole budget then holds fewer than 20 runs, too few for any condition.
SLOW_SHARE = 0.3
# A try also has to start pytest.
TRY_SLOWDOWN = 1.2
# In seconds. Beside tests that take longer, imports hardly count.
LONGEST_CHECK = 1.0

Needs = Callable[[str, Budget], Sequence[str] | None]
"""The tests that must run before a test for it to fail. None if it fails only by chance."""


@dataclass(frozen=True)
class Cause:
    tests: tuple[str, ...]
    culprits: Culprits
    tries: int
    other_changes: int


@dataclass
class Causes:
    found: list[Cause] = field(default_factory=list)
    history: dict[str, History | None] = field(default_factory=dict)
    suspect_pins: dict[str, list[ChangedPin]] = field(default_factory=dict)


class Inquest:
    def __init__(
        self,
        lab: Lab,
        changes: Changes,
        logbook: Logbook,
        tries: Tries,
        red: Mapping[str, Run],
        spectra: Spectra,
        needs: Needs,
    ) -> None:
        diff = changes.diff
        self._lab, self._sources, self._logbook = lab, changes.sources, logbook
        self._diff, self._tries = diff, tries
        self._red, self._spectra, self._needs = red, spectra, needs
        self.causes = Causes()
        self._runs: dict[frozenset[Change], dict[str, Run]] = {}
        self._old_versions: dict[bool, OldVersions] = {}
        self._long_shots = MOST_LONG_SHOTS
        self._everything: frozenset[Change] = frozenset(diff.hunks)
        self._code: frozenset[Change] = frozenset(
            hunk for hunk in diff.hunks if hunk.file.name not in changes.test_files
        )

    @cached_property
    def _coherence(self) -> Coherence:
        return Coherence(self._diff.hunks)

    def is_slow(self, test: str) -> bool:
        run = self._red[test]
        return symptom_of(run) != "hang" and run.seconds > SLOW_SHARE * self._lab.hang_limit

    def hold(self, budget: Budget) -> Iterator[Cause]:
        """Fill `causes`, as far as the time goes, and yield each as it is found."""
        # A test that runs little code is the least likely to have two causes.
        waiting = sorted(self._red, key=lambda test: len(self._spectra.red.get(test, ())) or float("inf"))
        # Each try has files of its own, but two would want the same port.
        if any(LISTEN in self._lab.habits.effects.get(test, ()) for test in waiting):
            self._tries.width = 1
        self._foresee_control(waiting[:1])
        with contextlib.suppress(OutOfTime):
            cured = self._together(self._code, waiting, budget)
            waiting.sort(key=lambda test: cured.get(test, NOT_RUN).outcome != "pass")
            self._share_imports(tuple(test for test in cured if cured[test].outcome == "pass"), budget)
            while waiting:
                test = waiting.pop(0)
                if cause := self._cause_of(test, waiting, budget):
                    self.causes.found.append(cause)
                    yield cause
                    waiting = [each for each in waiting if each not in cause.tests]

    def _foresee_control(self, tests: Sequence[str]) -> None:
        """Not of a hang, which would hold up the try beside it."""
        if tests and all(symptom_of(self._red[test]) != "hang" for test in tests):
            self._tries.foresee(Try(NOTHING, self._in_order(NOTHING, tests)))

    def _share_imports(self, cured: tuple[str, ...], budget: Budget) -> None:
        """Not where the check would take longer than the imports, or a fork breaks what they start."""
        seconds = sum(self._red[test].seconds for test in cured)
        if cured and seconds < LONGEST_CHECK and not self._lab.fresh:
            self._tries.share_imports(Try(self._code, cured), self._limit(NOTHING), budget)

    def _in_order(self, undone: frozenset[Change], tests: Sequence[str]) -> tuple[str, ...]:
        """Those that have not run with these changes undone, in the suite's order."""
        known, wanted = self._runs.get(undone, {}), set(tests)
        # The one whose culprit is sought first then needs no try of its own.
        order = dict.fromkeys([*(tests[:1] if undone == self._code else ()), *self._red])
        return tuple(test for test in order if test in wanted and test not in known)

    def _together(self, undone: frozenset[Change], tests: Sequence[str], budget: Budget) -> dict[str, Run]:
        waiting, known = self._in_order(undone, tests), self._runs.setdefault(undone, {})
        known |= self._tries.each(undone, waiting, self._limit(undone), budget.share(BATCH_SHARE))
        return known

    def _limit(self, undone: frozenset[Change]) -> float:
        """Each run of a hang lasts until the limit, so that is set by how long the tests took on the base."""
        passed = [run for run in self._runs.get(self._code, {}).values() if run.outcome == "pass"]
        if undone in (self._code, self._everything) or not passed:
            return self._lab.hang_limit
        ended = [run for run in self._red.values() if symptom_of(run) != "hang"]
        return HANG_MARGIN + SLOWDOWN * max(run.seconds for run in (*passed, *ended))

    def _run(
        self, undone: frozenset[Change], tests: tuple[str, ...], others: list[str], budget: Budget
    ) -> Run:
        """The last of `tests`. One that needs no others is run in one go with the other red tests."""
        run = self._together(undone, [*tests, *others], budget).get(tests[0]) if len(tests) == 1 else None
        run = run or self._tries.run([Try(undone, tests)], self._limit(undone), budget)[0][tests[-1]]
        if run is NOT_RUN:
            budget.check()
        return run

    def _cause_of(self, test: str, others: list[str], budget: Budget) -> Cause | None:
        started = self._tries.count
        tests: tuple[str, ...] = (test,)
        cures = self._run(self._code, tests, others, budget).outcome == "pass"
        on_base = self._run(self._everything, tests, others, budget)
        if cures or on_base.outcome == "pass":
            # For a slow test, the one repeat that tells whether it fails alone is the control too.
            if not (self.is_slow(test) and self._fails_in_a_copy(tests, budget)):
                before = self._needs(test, budget)
                if before is None or not self._is_red_in_a_copy(tests := (*before, test), budget):
                    return None
            on_base = self._run(self._everything, tests, others, budget)
        past = Past(
            self._red[test], self._run(self._code, tests, others, budget), on_base, self._is_edited(test)
        )
        likelihood = self._likelihood(test)
        search = Search(
            self._tries,
            self._coherence,
            tests,
            self._limit(NOTHING),
            lambda some: _ordered(some, likelihood),
            self.is_slow(test),
        )
        # Where the tests did not run the base's code, its failing says nothing.
        ran_the_base = "pass" in (past.on_old_code.outcome, on_base.outcome) or not (
            self._diff.out_of_reach or self._tries.runs_stale_copy
        )
        history = self.causes.history[test] = history_of(past) if ran_the_base else None
        for curing in self._cures(search, past, likelihood, others, budget):
            culprits = search.reduce(curing, budget)
            # Once more, since a test that passes now and then leads the search to a bystander.
            needed = TRY_SLOWDOWN * self._red[test].seconds if search.is_slow else 0
            if culprits and (
                budget.left <= needed or search.passes([frozenset(culprits.changes)], budget)[0]
            ):
                if any(isinstance(change, Downgrade) for change in culprits.changes):
                    history = None
                sharing = self._sharing(culprits, tests, others, budget)
                self.causes.history |= dict.fromkeys(sharing, history)
                self.causes.suspect_pins.pop(test, None)
                return Cause(sharing, culprits, self._tries.count - started, self._others(culprits))
        return None

    def _fails_in_a_copy(self, tests: tuple[str, ...], budget: Budget) -> bool:
        return self._tries.run([Try(NOTHING, tests)], self._limit(NOTHING), budget)[0][tests[-1]].is_red

    def _is_red_in_a_copy(self, tests: tuple[str, ...], budget: Budget) -> bool:
        """The control. Without it, whatever a copy changes would be blamed on the first hunk tried."""
        for whole_suite in dict.fromkeys([self._tries.whole_suite, True]):
            self._tries.whole_suite = whole_suite
            if self._fails_in_a_copy(tests, budget):
                return True
            budget.check()
        self._logbook.note(
            f"{tests[-1]} does not fail in a copy of the checkout, so no change was undone for it."
        )
        return False

    def _cures(
        self, search: Search, past: Past, likelihood: Likelihood, others: list[str], budget: Budget
    ) -> Iterator[list[Change]]:
        """Sets of changes whose undoing makes the test pass, those that make the best answer first."""
        # No other test can have helped the one that ran first.
        ran_alone = len(search.tests) > 1 or search.tests[0] == next(iter(self._runs[self._code]), None)
        if past.on_old_code.outcome == "pass" and (ran_alone or search.passes([self._code], budget)[0]):
            yield list(self._code)
            return
        if not past.fails_alike and self._long_shots and self._code:
            # A test of a new feature needs some of the changes, and may be broken by another.
            self._long_shots -= 1
            near = [each for each in hunks_among(self._code) if likelihood.key(each)[0] <= Contact.NAMED]
            singles = [
                search.complete(frozenset([each])) for each in _ordered(near, likelihood)[:MOST_SINGLES]
            ]
            yield from self._checked(search, singles, budget)
        if past.on_base.outcome == "pass":
            yield from self._checked(search, [self._everything], budget)
        elif past.on_base.outcome != "abandoned":
            yield from self._with_old_pins(search, others, budget)

    def _checked(
        self, search: Search, sets: list[frozenset[Change]], budget: Budget
    ) -> Iterator[list[Change]]:
        curing = [each for each, passes in zip(sets, search.passes(sets, budget), strict=True) if passes]
        if curing and self._is_red_in_a_copy(search.tests, budget):
            yield list(curing[0])

    def _with_old_pins(self, search: Search, others: list[str], budget: Budget) -> Iterator[list[Change]]:
        test = search.tests[-1]
        pins = pins_in_use(self._diff, self._lab.questions)
        # An old version may need older versions of packages that the project does not pin.
        for with_dependencies in (False, True) if pins else ():
            if with_dependencies not in self._old_versions:
                with self._logbook.step("install", "Installing the base's versions of changed pins"):
                    share = budget.share(INSTALLING_SHARE)
                    self._old_versions[with_dependencies] = fetch(
                        self._tries.launcher, pins, with_dependencies, share
                    )
            old = self._old_versions[with_dependencies]
            if old.unavailable and not with_dependencies:
                self.causes.suspect_pins[test], self.causes.history[test] = old.unavailable, None
            if not old.installed:
                return
            for hunks in dict.fromkeys([NOTHING, self._code, self._everything]):
                run = self._run(undone := hunks.union(old.installed), search.tests, others, budget)
                if run.outcome == "pass":
                    yield from self._checked(search, [undone], budget)
            if fail_alike(self._red[test], run):
                return
            self.causes.history[test] = None

    def _sharing(
        self, culprits: Culprits, tests: tuple[str, ...], others: list[str], budget: Budget
    ) -> tuple[str, ...]:
        """The test, and the others that fail in a copy and pass there with the same changes undone."""
        if self._in_order(undone := frozenset(culprits.changes), others):
            self._foresee_control(others)
        cured = self._together(undone, others, budget)
        hopeful = [test for test in others if cured.get(test, NOT_RUN).outcome == "pass"]
        control = self._together(NOTHING, hopeful, budget)
        return tests[-1], *(
            test for test in self._red if test in hopeful and control.get(test, NOT_RUN).is_red
        )

    def _others(self, culprits: Culprits) -> int:
        """The hunks that were left whole. A pin is also a hunk of its file."""
        spans = [
            (each.pin.file, each.pin.line - 1, each.pin.line)
            if isinstance(each, Downgrade)
            else (each.file.name, each.new_start, each.new_end)
            for each in culprits.changes
        ]
        return sum(
            not any(
                name == hunk.file.name and hunk.new_start <= start and end <= hunk.new_end
                for name, start, end in spans
            )
            for hunk in self._diff.hunks
        )

    def _likelihood(self, test: str) -> Likelihood:
        def going_by(spectra: Spectra) -> Likelihood:
            file = self._sources.file_of(test)
            return Likelihood(self._sources, spectra.suspicion_in(test), self._red[test].error, file)

        # The green tests take a while, and only put the hunks that ran in order.
        rough = going_by(self._spectra.without_green())
        return going_by(self._spectra) if sum(map(rough.ran, self._diff.hunks)) > 1 else rough

    def _is_edited(self, test: str) -> bool:
        hunks = [each for each in hunks_among(self._everything - self._code) if not each.of_file]
        function = self._sources.function_of(test) if hunks and "::" in test else None
        if not function:
            return "::" not in test and any(each.file.name == self._sources.file_of(test) for each in hunks)
        return any(
            hunk.file.name == function.file
            and (any if hunk.added else all)(line in function.lines for line in hunk.lines)
            for hunk in hunks
        )


def _ordered(changes: Sequence[Change], likelihood: Likelihood) -> list[Change]:
    downgrades = sorted(
        (each for each in changes if isinstance(each, Downgrade)), key=lambda each: each.pin.package
    )
    return [
        *downgrades,
        *sorted(hunks_among(changes), key=lambda hunk: (likelihood.key(hunk), hunk.position)),
    ]
