"""The cures that a condition can be learned against, behind one interface, most trusted first."""

import ast
import contextlib
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace

from whyred.engine.advise.patch import only_patch, patch_beside
from whyred.engine.advise.writeup import write_up
from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.classify.vocabulary import NO_HINT, Hint
from whyred.engine.contrast.hints import HunkHints, as_a_change
from whyred.engine.contrast.places import is_shared, twin_candidates
from whyred.engine.contrast.undone import Undone
from whyred.engine.cure.twin import Twin
from whyred.engine.features.written import edit_hint
from whyred.engine.generate.inputs import Inputs
from whyred.engine.lab.client import Unanswered
from whyred.engine.lab.experiments import Lab
from whyred.engine.learn.study import Study
from whyred.engine.learn.tactics import (
    BY_A_GUESS,
    BY_A_LIKELY_GUESS,
    BY_A_TWIN,
    BY_THE_CRASH,
    BY_THE_TEST,
    Tactics,
)
from whyred.engine.learn.verdict import is_to_the_point
from whyred.engine.localize.candidates import (
    Candidate,
    crash_candidates,
    ranked_candidates,
    remedy_candidates,
)
from whyred.engine.localize.clues import Rescue
from whyred.engine.localize.ranking import Localization
from whyred.engine.oracle.labels import Oracle, Reference, SameFailure, TheTestItself
from whyred.engine.oracle.twin import AgainstTwin
from whyred.engine.report import Explanation, Patch
from whyred.engine.rescue.consensus import rank_by_consensus
from whyred.engine.rescue.remedies import Remedy, find_remedies, patched_runner
from whyred.engine.runs import Case, Location

MOST_REMEDIES = 2
UNLABELLED_INPUTS = 50
# How much better a condition must be to be told at the crash, and not at the change that causes it.
AT_THE_CRASH = 0.3


class Cure(ABC):
    """A variation of the program under which the red test passes, and so a judge of other inputs."""

    oracle: Oracle
    for_any_type: Oracle | None = None
    """For a crash on None: the oracle for which a value of another type that crashes there fails too."""
    tactics: Tactics
    rescues: Sequence[Rescue] = ()
    """The single edits that are known to help, best first."""
    known: Sequence[Case] = ()
    """Inputs that were made in finding it."""

    @abstractmethod
    def candidates(self, where: Localization) -> list[Candidate]:
        """Where to look for the condition."""

    def hint(self, location: Location) -> Hint:
        """What it suggests that the condition there speaks of."""
        return NO_HINT

    @abstractmethod
    def advise(self, where: Localization, studies: list[Study], budget: Budget) -> list[Explanation]:
        """The explanations that the studies bear out."""


class UndoneChange(Cure):
    """The culprits undone. It needs no guess, and any input on which it differs shows this fault."""

    tactics = BY_A_TWIN

    def __init__(self, where: Localization, red: Case, twin: Twin, undone: Undone) -> None:
        self._twin, self._difference = twin, undone.difference
        self.hints = HunkHints(twin, where.sources)
        self._shared = {
            each.location
            for each in twin_candidates(where, twin, undone.difference)
            if is_shared(where, twin, undone.difference, each.location)
        }
        same_failure = SameFailure(where.subject, where.sources) if where.subject.crashes else None
        oracle = AgainstTwin(twin.run, where.subject, red, same_failure, self._shared, undone.turn_red)
        self.oracle = oracle
        if same_failure:
            any_type = SameFailure(where.subject, where.sources, any_type=True)
            self.for_any_type = replace(oracle, same_failure=any_type)

    def candidates(self, where: Localization) -> list[Candidate]:
        found = twin_candidates(where, self._twin, self._difference)
        if where.subject.crashes:
            at_change = {each.location: each.penalty for each in found}
            at_crash = {
                each.location: replace(
                    each, penalty=min(each.penalty + AT_THE_CRASH, at_change.get(each.location, math.inf))
                )
                for each in crash_candidates(where)
            }
            merged = {each.location: each for each in found} | at_crash
            in_time = (each for each in merged.values() if not where.follows_the_crash(each.location))
            return sorted(in_time, key=lambda each: each.penalty)
        # Writing the value that differs would make the two programs one.
        fixed = self._difference.expression if self._difference and self._difference.kind == "value" else ""
        return [replace(each, takes_writes=each.location in self._shared, unwritable=fixed) for each in found]

    def hint(self, location: Location) -> Hint:
        return self.hints(location)

    def advise(self, where: Localization, studies: list[Study], budget: Budget) -> list[Explanation]:
        # Then only inputs with the red one's result could be judged.
        return write_up(where, studies, not where.subject.hides_its_result, (), budget)


def _is_meant(where: Localization) -> bool:
    return where.subject.error.is_staged or bool(where.site and isinstance(where.site.node, ast.Raise))


class Crash(Cure):
    """No cure is needed to judge other inputs: they fail if they crash in the same way."""

    tactics = BY_THE_CRASH

    def __init__(self, where: Localization) -> None:
        self.oracle = SameFailure(where.subject, where.sources)
        self.for_any_type = SameFailure(where.subject, where.sources, any_type=True)

    def candidates(self, where: Localization) -> list[Candidate]:
        return crash_candidates(where)

    def advise(self, where: Localization, studies: list[Study], budget: Budget) -> list[Explanation]:
        # If green tests get this error too, it is sometimes right, and nothing says for which new inputs.
        is_sometimes_right = _is_meant(where) and where.site and where.subject.green_tests_at(where.site)
        # Unless one test tells them all from the red one: a second would only be there to excuse them.
        is_plain = all(each.condition and len(each.condition.atoms) == 1 for each in studies[:1])
        # A stub raises when it is told to, whatever the state.
        is_trusted = not is_sometimes_right or (is_plain and not where.subject.error.is_staged)
        found = write_up(where, studies, is_trusted, (), budget)
        if found and not _is_meant(where):
            found[0] = replace(found[0], patch=patch_beside(where, found[0]))
        return found


class Property(Cure):
    """The test holds for all its inputs, so it judges them itself. Edits that help only say where to look."""

    tactics = BY_THE_TEST

    def __init__(self, where: Localization, rescues: Sequence[Rescue], remedies: Sequence[Remedy]) -> None:
        self.oracle = TheTestItself(where.subject.error)
        self.rescues = rescues
        self._edits = [each.rescue.edit for each in remedies if each.unguarded]

    def candidates(self, where: Localization) -> list[Candidate]:
        return ranked_candidates(where, list(dict.fromkeys(rescue.edit.location for rescue in self.rescues)))

    def hint(self, location: Location) -> Hint:
        return edit_hint(self._edits, location)

    def advise(self, where: Localization, studies: list[Study], budget: Budget) -> list[Explanation]:
        return write_up(where, studies, True, self.rescues, budget)


class OneEdit(Cure):
    """A patched program as the reference: an input fails if the patch changes its result."""

    def __init__(
        self, oracle: Oracle, remedy: Remedy, rescues: Sequence[Rescue], known: Sequence[Case]
    ) -> None:
        self.oracle, self.rescues, self.known = oracle, rescues, known
        self._remedy, self._rescue = remedy, remedy.rescue
        self.tactics = BY_A_LIKELY_GUESS if remedy.is_convincing else BY_A_GUESS

    def candidates(self, where: Localization) -> list[Candidate]:
        return remedy_candidates(where, self._rescue.edit.location)

    def hint(self, location: Location) -> Hint:
        rescue = self._rescue
        hint = edit_hint([rescue.edit], location)
        if self._remedy.is_convincing and location == rescue.edit.location:
            return Hint((*as_a_change(rescue.statement, rescue.edit).terms, *hint.terms))
        return hint

    def advise(self, where: Localization, studies: list[Study], budget: Budget) -> list[Explanation]:
        remedy = self._remedy
        best = [study for study in studies if remedy.unguarded or is_to_the_point(study)][:1]
        trusted = remedy.is_convincing and any(
            each.candidate.location == remedy.rescue.edit.location for each in best
        )
        return write_up(where, best, trusted, [remedy.rescue, *self.rescues], budget)


@dataclass(frozen=True)
class Cures:
    in_order: Sequence[Cure]
    patch: Patch | None = None


def find_cures(lab: Lab, where: Localization, inputs: Inputs, undone: Undone | None, budget: Budget) -> Cures:
    subject, rescues = where.subject, where.clues.rescues
    if undone:
        own = [Crash(where)] if subject.crashes else []
        if undone.twin and not subject.examples:
            return Cures([UndoneChange(where, inputs.red, undone.twin, undone)])
        return Cures(own or ([Property(where, (), ())] if inputs.is_property and undone.twin else []))
    if subject.crashes:
        # An edit that avoids an error that is meant has only steered round it.
        past_the_check = [each for each in rescues if not _is_meant(where) or each.edit.stands_for]
        return Cures([Crash(where)], only_patch(where, past_the_check))
    variants = inputs.more(UNLABELLED_INPUTS, []) if not inputs.is_property else []
    remedies: list[Remedy] = []
    with contextlib.suppress(OutOfTime, Unanswered):
        remedies = find_remedies(lab, where, rescues, variants, budget.share(0.4))
        if remedies and not inputs.is_property:
            remedies = rank_by_consensus(
                lab, remedies, list(filter(inputs.is_plausible, variants)), budget.share(0.3)
            )
    rescues = list(dict.fromkeys([*(remedy.rescue for remedy in remedies), *rescues]))
    breaking = {each.rescue for each in remedies if each.breakage}
    patch = only_patch(where, rescues) and only_patch(
        where, [each for each in rescues if each not in breaking]
    )
    if inputs.is_property:
        return Cures([Property(where, rescues, remedies)], patch)
    cures: list[Cure] = []
    with contextlib.suppress(OutOfTime, Unanswered):
        # A second guess is worth the time only if it could confirm something.
        for remedy in [*remedies[:1], *(each for each in remedies[1:MOST_REMEDIES] if each.is_convincing)]:
            oracle = Reference(patched_runner(lab, remedy, budget), subject, inputs.red)
            cures.append(OneEdit(oracle, remedy, rescues, variants))
    return Cures(cures, patch)
