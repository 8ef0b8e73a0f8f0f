"""Ranks the statements of the red run by the spectra, the slice, the traceback and the diff."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from whyred.engine.budget import Budget
from whyred.engine.localize.spectra import measure, ochiai
from whyred.engine.project.source import Function, Statement
from whyred.engine.report import Signal, Suspect
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Case, Label, Line, Location
from whyred.engine.session import Session

MOST_SUSPECTS = 5
SMALL_DIFF = 4
HOT_VISITS = 10_000
ROOM = 0.12
MEASURED_VARIANTS = 12
TIMING_NOISE = 0.1
MEASURING_SECONDS = 0.5


@dataclass(frozen=True)
class Localization:
    session: Session
    subject: Subject
    suspicion: Mapping[Statement, float]
    """Ochiai's score."""
    changed: frozenset[Function]
    """The functions that the red test runs and that differ from the base."""
    culprit_functions: frozenset[Function]

    @cached_property
    def site(self) -> Statement | None:
        return self.session.sources.site_of(self.subject.error)

    def diff_bonus(self, statement: Statement) -> float:
        """The fewer functions a change touches, the more it says."""
        function = statement.function
        if function not in self.changed:
            return 0.0
        bonus = (1.2 if len(self.changed) <= SMALL_DIFF else 0.4) + 0.3 * (statement in self.session.changes)
        return bonus + 2.0 * (function in self.culprit_functions)

    def signals(self, statement: Statement, rescued: bool) -> tuple[Signal, ...]:
        subject = self.subject
        lines = {Line(statement.file, line) for line in statement.lines}
        others = (each for test, each in subject.group.lines.items() if test != subject.test)
        failing = 1 + sum(not lines.isdisjoint(each) for each in others)
        present: dict[Signal, bool] = {
            "spectrum": bool(subject.group.green) and failing > len(subject.green_tests_at(statement)),
            "slice": subject.sliced and subject.in_slice(statement),
            "traceback": any(
                self.session.sources.statement(line) is statement for line in subject.error.project_frames
            ),
            "rescue": rescued,
            "diff": statement in self.session.changes,
            "revert": statement.function in self.culprit_functions and statement in self.session.changes,
        }
        return tuple(signal for signal, holds in present.items() if holds)

    def score(self, statement: Statement) -> float:
        step = self.subject.steps[statement]
        nearness = 0.5 + 0.3 / (1 + (step.distance or 0) / 10) if self.subject.in_slice(statement) else 0.0
        crashed_here = statement is self.site
        # A hang is caught wherever it happens to be.
        site = crashed_here * (0.15 if self.subject.error.is_endless else 1.0)
        return 1.5 * self.suspicion[statement] + nearness + 0.4 * self.diff_bonus(statement) + site

    def _can_be_studied(self, statement: Statement) -> bool:
        """A hook in a very hot loop would cost many times the test. Only a crash there is worth that."""
        is_site = statement is self.site
        is_hot = self.subject.steps[statement].visits > HOT_VISITS and not self.subject.error.is_endless
        return statement.can_be_watched and (is_site or not is_hot)

    def follows_the_crash(self, place: Location) -> bool:
        """Code that first runs once the error is raised only handles it."""
        steps, statement = self.subject.steps, self.session.sources.statement(place)
        if not statement or not self.site or not {statement, self.site} <= steps.keys():
            return False
        is_called_there = statement.function.node.name in self.site.words
        # The calls that make the statement's arguments start after it does, and before the error.
        leading_to_it = (step.first for step in steps.values() if step.distance is not None)
        return (
            not self.subject.error.is_endless
            and not is_called_there
            and steps[statement].first > max(steps[self.site].last, *leading_to_it, 0)
        )

    def watchable(self) -> list[Statement]:
        return list(filter(self._can_be_studied, self.subject.steps))

    def ranked(self) -> list[Statement]:
        threshold = self.session.options.min_suspicion
        statements = [each for each in self.watchable() if self.suspicion[each] >= threshold]
        return sorted(statements, key=lambda each: (-self.score(each), -self.subject.steps[each].last))

    def suspects(self, rescued: Sequence[Statement] = ()) -> tuple[Suspect, ...]:
        """The best statement of each of the most suspicious functions; those with a rescue come first."""
        ranked = self.ranked()
        # Of two functions that look alike, the one that does more has more room for a fault.
        size = Counter(each.function for each in ranked if self.subject.in_slice(each))
        ranked.sort(key=lambda each: -self.score(each) - ROOM * math.log2(1 + size[each.function]))
        # Around a fault, several statements can each make up for it.
        cures = Counter(each.function for each in dict.fromkeys(rescued))
        best: dict[Function, Statement] = {}
        for statement in (*sorted(rescued, key=lambda each: -cures[each.function]), *ranked):
            best.setdefault(statement.function, statement)
        return tuple(
            Suspect(
                each.file,
                each.line,
                function.name,
                round(self.suspicion[each], 3),
                self.signals(each, each in rescued),
            )
            for function, each in list(best.items())[:MOST_SUSPECTS]
        )


def _generated_spectra(
    session: Session, subject: Subject, labels: Mapping[Case, Label], budget: Budget
) -> tuple[list[frozenset[Line]], list[frozenset[Line]]]:
    """The lines of some failing and some passing generated tests."""
    habits = session.lab.habits
    # For a quick test the time measured is mostly noise, which must not change the answer.
    seconds = habits.seconds.get(subject.test, 0) - TIMING_NOISE
    count = min(MEASURED_VARIANTS, int(MEASURING_SECONDS / max(1e-3, seconds)))
    kinds = ("pass",) if subject.symptom == "hang" else ("fail", "pass")
    cases = [
        case
        for kind in kinds
        for case in [each for each in reversed(list(labels)) if labels[each] == kind][:count]
    ]
    files = sorted({statement.file for statement in subject.steps})
    spectra = (
        measure(session, cases, files, budget, 3 * habits.limit([subject.test])) if len(cases) > 1 else {}
    )
    return (
        [each.lines for case, each in spectra.items() if labels[case] == "fail"],
        [each.lines for case, each in spectra.items() if labels[case] == "pass"],
    )


def localize(
    session: Session,
    subject: Subject,
    generated: Mapping[Case, Label],
    culprits: Iterable[Function],
    budget: Budget,
) -> Localization:
    with session.stopwatch.step("localize", "Localizing"):
        suspicion = _suspicion(subject, *_generated_spectra(session, subject, generated, budget.share(0.1)))
        changed = {each.function for each in subject.steps if session.changes.in_function(each.function)}
        return Localization(session, subject, suspicion, frozenset(changed), frozenset(culprits))


def _suspicion(
    subject: Subject, failing: list[frozenset[Line]], passing: list[frozenset[Line]]
) -> dict[Statement, float]:
    own = frozenset(statement.place for statement in subject.steps)
    others = [lines for test, lines in subject.group.lines.items() if test != subject.test]
    scores = ochiai(
        [own | subject.group.lines.get(subject.test, frozenset()), *others, *failing],
        [*subject.group.green.values(), *passing],
    )
    # Of a statement over several lines, coverage may not report the first.
    reported = subject.group.lines.get(subject.test, own)
    return {
        statement: min(
            (
                scores[line]
                for number in statement.lines
                if (line := Line(statement.file, number)) in reported
            ),
            default=scores[statement.place],
        )
        for statement in subject.steps
    }
