"""Turns red tests into the report's failures: those with culprits first, then the rest by their symptoms."""

import contextlib
import itertools
import traceback
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.contrast.undone import Undone, contrast
from whyred.engine.cure.aftermath import sound_cure, undoing_of, with_whole_variables
from whyred.engine.cure.causes import Cause, Causes
from whyred.engine.cure.describe import describe_pin, with_culprits, with_revert
from whyred.engine.cure.tries import Change, Tries
from whyred.engine.cure.twin import Twin
from whyred.engine.errors import WhyredError
from whyred.engine.logbook import Logbook
from whyred.engine.report import Diagnosis, Effort, Failure, Patch, Undoing, with_leads_apart
from whyred.engine.reproduce.caught import caught_alike, caught_crash, failing_on
from whyred.engine.reproduce.constants import constants_read
from whyred.engine.reproduce.grouping import Group, group_of, group_red_tests, signature
from whyred.engine.reproduce.sharing import tests_sharing
from whyred.engine.reproduce.slips import places_of, slip_of
from whyred.engine.reproduce.spectra import Spectra
from whyred.engine.reproduce.subject import Subject, examine
from whyred.engine.reproduce.survey import Survey
from whyred.engine.reproduce.triage import Triage, describe, environment_fault
from whyred.engine.runs import Line, Run
from whyred.engine.session import Session

# Kept back from each failure's time, to write up the best result so far.
SEARCH_SHARE = 0.9
# For running the green tests with the culprits undone.
AFTERMATH_SHARE = 0.3
# Failures with more tests come first, and get this many times an equal share of the time.
EARLIER_GETS_MORE = 1.5
MOST_CAUSES_PER_GROUP = 4
MOST_NAMED = 10
# Here the fault is older than the change, so it may well lie in unchanged code.
OLDER_FAULTS = (None, "already-red", "old-bug", "old-disagreement")


@contextlib.contextmanager
def noting_own_faults(logbook: Logbook, subject: str) -> Iterator[None]:
    """A fault of ours with one failure must not cost the explanations of the others."""
    try:
        yield
    except (WhyredError, OutOfTime):
        raise
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        logbook.note(f"whyred itself failed on {subject}: {error!r} in {place.name}, line {place.lineno}.")


@dataclass(frozen=True)
class Investigation:
    session: Session
    survey: Survey
    spectra: Spectra
    triage: Triage
    causes: Causes
    tries: Callable[[], Tries]
    """Starts them when first asked."""

    def failures(self, budget: Budget) -> list[Failure]:
        session, (shard, shards) = self.session, self.session.options.shard
        caused = {test for cause in self.causes.found for test in cause.tests}
        by_history = defaultdict(list)
        for test in self.survey.red:
            if test not in caused:
                by_history[self.causes.history.get(test), bool(session.outside.forbids(test))].append(test)
        groups = [
            each
            for tests in by_history.values()
            for each in group_red_tests(session.sources, self.survey, self.spectra, tests)
        ]
        work: list[Cause | Group] = [*self.causes.found, *groups]
        ours = sorted(work, key=lambda each: (-len(each.tests), each.tests[0]))[shard - 1 :: shards]
        ours.sort(key=lambda each: isinstance(each, Group))
        unrunnable = list(self._unrunnable(caused)) if shard == 1 else []
        return list(map(self._with_history, [*unrunnable, *self._in_turn(ours, budget)]))

    def _in_turn(self, work: Sequence[Cause | Group], budget: Budget) -> list[Failure]:
        """What one leaves of its time goes to the next, and at the end to those that ran out."""

        def failures_of(each: Cause | Group, share: Budget) -> list[Failure]:
            if isinstance(each, Cause):
                return [self._of_cause(each, share)]
            return list(self._of_group(each, share))

        found, had = [], []
        for done, each in enumerate(work):
            share = budget.share(min(1, EARLIER_GETS_MORE / (len(work) - done)))
            had.append(share.left)
            found.append(failures_of(each, share))
        for number, each in enumerate(work):
            ran_out = all(failure.diagnosis == Diagnosis("out-of-time") for failure in found[number])
            if ran_out and budget.left > had[number]:
                found[number] = failures_of(each, budget)
        return [failure for failures in found for failure in failures]

    def _unrunnable(self, caused: set[str]) -> Iterator[Failure]:
        """Modules that could not be collected, and tests that were said to be red and are not."""
        survey = self.survey
        broken = defaultdict(list)
        for name, run in survey.broken.items():
            if run.error and name not in caused:
                broken[run.error.type, run.error.message].append(name)
        yield from (self._uncollected(tuple(names)) for names in broken.values())
        not_red = defaultdict(list)
        for test in survey.said_red:
            if survey.is_green(test):
                not_red[Diagnosis("not-reproduced", runs=1 + (test in survey.ran_twice))].append(test)
            elif test in survey.runs and survey.runs[test].outcome == "skip":
                not_red[Diagnosis("not-reproduced", "skipped")].append(test)
        yield from (
            Failure(tuple(tests), "not-reproduced", diagnosis=each) for each, tests in not_red.items()
        )
        if survey.not_found and not survey.broken:
            yield Failure(tuple(survey.not_found), "not-reproduced", diagnosis=Diagnosis("not-found"))

    def _uncollected(self, names: tuple[str, ...]) -> Failure:
        run = self.survey.broken[names[0]]
        diagnosis = environment_fault(run.error) if run.error else None
        return replace(
            describe(self.session.sources, names, run),
            status="environment",
            symptom="exception",
            diagnosis=diagnosis,
        )

    def _with_history(self, failure: Failure) -> Failure:
        test = failure.tests[0]
        pins = self.causes.suspect_pins.get(test, ())
        history = self.causes.history.get(test)
        if not failure.culprits and (pins or history not in OLDER_FAULTS):
            failure = replace(failure, patch=failure.patch if self._patches_a_change(failure.patch) else None)
        if failure.patch and failure.explanations:
            first, *others = failure.explanations
            failure = replace(failure, explanations=(replace(first, patch=failure.patch), *others))
        suspects = tuple(describe_pin(pin, pin.old, version) for pin, version in pins)
        held_back = self.session.outside.forbids(test) if self._wanted_experiments(failure) else ()
        return replace(failure, history=history, suspect_pins=suspects, held_back=held_back[:MOST_NAMED])

    def _wanted_experiments(self, failure: Failure) -> bool:
        could_be_undone = bool(self.session.changes.hunks) and failure.status != "not-reproduced"
        return could_be_undone or (failure.status == "unexplained" and not failure.diagnosis)

    def _patches_a_change(self, patch: Patch | None) -> bool:
        statement = self.session.sources.statement(Line(patch.file, patch.line)) if patch else None
        return bool(statement and statement in self.session.changes)

    def _of_cause(self, cause: Cause, budget: Budget) -> Failure:
        session, survey, test = self.session, self.survey, cause.tests[0]
        run = survey.broken.get(test) or survey.runs[test]
        failure = (
            self._uncollected(cause.tests)
            if test in survey.broken
            else describe(session.sources, cause.tests, run)
        )
        failure = with_culprits(failure, cause, run.error, session.changes)
        with (
            contextlib.suppress(OutOfTime),
            noting_own_faults(session.logbook, test),
            contextlib.ExitStack() as twins,
        ):
            verdict = self.triage.verdict(test, budget.share(0.5)) if test in survey.runs else None
            if verdict:
                failure = replace(failure, status=verdict[0], diagnosis=verdict[1])
            can_study = test in survey.runs and not verdict
            in_tests = any(each.in_tests for each in failure.culprits)
            twin, wants_twin = None, can_study and not in_tests
            changes = with_whole_variables(cause.culprits.changes, session.changes.hunks, session.sources)
            if wants_twin and not session.outside.is_in_use:
                # It starts up while the green tests run.
                twin = twins.enter_context(self._twin(changes, test))
            undoing, sounder = self._aftermath(cause, wants_twin, budget.share(AFTERMATH_SHARE))
            failure, turn_red = (
                replace(failure, undoing=undoing),
                frozenset(() if sounder else undoing.turn_red),
            )
            if sounder or (wants_twin and not twin):
                twins.close()
                twin = twins.enter_context(self._twin(sounder or changes, test))
            if can_study and run.error:
                subject = self._examine(group_of(cause.tests, self.spectra), run, budget)
                with session.logbook.step("contrast", "Comparing the red run with its twin"):
                    undone = contrast(
                        session.lab, session.sources, subject, twin, turn_red, budget.share(0.4)
                    )
                failure = replace(failure, difference=undone.difference)
                if subject.steps:
                    failure = self._explained(failure, subject, undone, budget)
                    failure = with_revert(self._checked(failure, subject, budget))
        return failure

    def _twin(self, undone: Sequence[Change], test: str) -> contextlib.closing[Twin]:
        session = self.session
        return contextlib.closing(
            Twin(session.workshop, undone, test, self.tries().whole_suite, session.sources)
        )

    def _aftermath(
        self, cause: Cause, for_a_twin: bool, budget: Budget
    ) -> tuple[Undoing, list[Change] | None]:
        """What undoing the culprits does to the green tests, and what makes a better twin."""
        session, survey, limit = self.session, self.survey, self.session.lab.hang_limit
        green = [each for each in survey.collected if each in self.spectra.green or survey.is_green(each)]
        green = [each for each in green if not session.outside.spares(each)]
        with session.logbook.step("culprits"):
            undoing = undoing_of(cause, green, self.tries(), limit, budget)
            if not for_a_twin or not undoing.turn_red:
                return undoing, None
            hunks = session.changes.hunks
            return undoing, sound_cure(
                cause, undoing.turn_red, hunks, session.sources, self.tries(), limit, budget
            )

    def _of_group(self, group: Group, budget: Budget) -> Iterator[Failure]:
        """Explain the group's first test; then, in turn, the tests that turn out to have another cause."""
        unexplained: Failure | None = None
        for attempt in itertools.count(1):
            failure = describe(self.session.sources, group.tests, self.survey.runs[group.tests[0]])
            if attempt <= MOST_CAUSES_PER_GROUP:
                try:
                    with noting_own_faults(self.session.logbook, group.tests[0]):
                        failure = self._of_first(group, failure, budget)
                except OutOfTime:
                    failure = replace(failure, diagnosis=Diagnosis("out-of-time"))
            says_something = failure.diagnosis or failure.leads or failure.patch or failure.unconditional
            is_blank = failure.status == "unexplained" and not says_something
            if is_blank and unexplained:
                unexplained = replace(unexplained, tests=unexplained.tests + failure.tests)
            elif is_blank:
                # Another test function gets a turn: this one may be red for a reason of its own.
                failure = unexplained = replace(failure, tests=_siblings(group.tests))
            else:
                yield failure
            done = set(failure.tests)
            group = replace(group, tests=tuple(test for test in group.tests if test not in done))
            if not group.tests:
                break
        if unexplained:
            yield unexplained

    def _of_first(self, group: Group, failure: Failure, budget: Budget) -> Failure:
        session, test = self.session, group.tests[0]
        run = self.survey.runs[test]
        if verdict := self.triage.verdict(test, budget.share(0.5)):
            status, diagnosis = verdict
            # Wrong values are grouped by a guess, so what is true of one test may not be of the others.
            alone = signature(run) is None and diagnosis.kind != "unexpected-pass"
            tests = _siblings(group.tests) if alone else group.tests
            failure = replace(failure, tests=tests, status=status, diagnosis=diagnosis)
            return replace(failure, suspects=places_of(failure))
        if not run.error:
            return failure
        if slip := slip_of(session.sources, run.error):
            return replace(failure, diagnosis=slip, suspects=places_of(replace(failure, diagnosis=slip)))
        if caught := caught_crash(test, self.survey.runs):
            run, group = (
                replace(run, error=caught),
                group_of(caught_alike(group.tests, self.survey.runs), self.spectra),
            )
            with failing_on(caught, session.lab):
                return self._studied(
                    group, replace(describe(session.sources, group.tests, run), was_caught=True), run, budget
                )
        return self._studied(group, failure, run, budget)

    def _studied(self, group: Group, failure: Failure, run: Run, budget: Budget) -> Failure:
        session, test = self.session, group.tests[0]
        subject = self._examine(group, run, budget)
        if not subject.steps:
            budget.check()
            session.logbook.note(f"{test} runs none of the project's functions, so it got no experiments.")
            for name in session.lab.questions.layout([])["stale"][:1]:
                session.logbook.note(
                    f"The tests import an installed copy of {name} that differs from the checkout. "
                    "Install the project again."
                )
            return replace(failure, suspects=constants_read(session.sources, subject))
        failure = self._explained(failure, subject, None, budget)
        with contextlib.suppress(OutOfTime):
            for best in (failure.explanations + failure.leads)[:1]:
                failure = replace(failure, tests=tests_sharing(session.lab, subject, best, budget))
        return self._checked(failure, subject, budget)

    def _checked(self, failure: Failure, subject: Subject, budget: Budget) -> Failure:
        from whyred.engine.advise.pastes import Pastes  # late, since numpy is slow to import

        session = self.session
        with session.logbook.step("advise"):
            return Pastes(session.lab, session.sources, self.survey, subject, self.tries).checked(
                failure, budget
            )

    def _examine(self, group: Group, run: Run, budget: Budget) -> Subject:
        session = self.session
        with session.logbook.step("slice"):
            return examine(session.lab, session.sources, session.options, group, run, budget.share(0.4))

    def _explained(
        self, failure: Failure, subject: Subject, undone: Undone | None, budget: Budget
    ) -> Failure:
        from whyred.engine.method import explain_subject  # late, since numpy is slow to import

        session, test, search = self.session, subject.test, budget.share(SEARCH_SHARE)
        before = session.lab.experiments
        result = explain_subject(session, subject, undone, self.tries, search, budget)
        explanations = tuple(result.explanations)
        was_cut_short = subject.symptom == "hang" and subject.run.seconds >= session.lab.hang_limit
        if was_cut_short and test not in self.survey.said_red:
            session.logbook.note(
                f"{test} was stopped after {subject.run.seconds:.0f} s. "
                "If it is only slow, raise the time budget."
            )
            explanations = tuple(replace(each, evidence="observed") for each in explanations)
        failure = replace(
            failure,
            status="explained" if explanations else "unexplained",
            explanations=explanations,
            suspects=result.suspects,
            oracle=result.oracle,
            diagnosis=Diagnosis("out-of-time")
            if not (explanations or result.patch) and search.is_spent()
            else None,
            patch=result.patch,
            unconditional=result.unconditional,
            smallest_test=result.smallest_test,
            effort=Effort(result.generated, result.locations, session.lab.experiments - before),
        )
        return with_leads_apart(failure)


def _siblings(tests: tuple[str, ...]) -> tuple[str, ...]:
    """The first test, and the other parameter sets of its function."""
    return tuple(each for each in tests if each.partition("[")[0] == tests[0].partition("[")[0])
