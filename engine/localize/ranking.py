"""Ranks the functions of the red run, and the statements within each, by their signals' fitted weights."""

import ast
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import resources

from whyred.engine.budget import Budget
from whyred.engine.lab.experiments import Lab
from whyred.engine.localize.clues import Clues
from whyred.engine.localize.signals import Signals, signals_of
from whyred.engine.options import Options
from whyred.engine.project.changes import Changes
from whyred.engine.project.definitions import Definitions
from whyred.engine.project.source import Function, Sources, Statement
from whyred.engine.reproduce.spectra import measure, ochiai
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Case, Label, Line, Location

WEIGHTS: Mapping[str, Mapping[str, float]] = tomllib.loads(
    resources.files("whyred.engine.localize").joinpath("weights.toml").read_text(encoding="utf-8")
)
# The weights are log-odds. An edit's cost and a place's penalty count in units of this many.
LOG_ODDS_PER_UNIT = 3
# The fewer functions a change touches, the more it says of each. No weight is fitted for the diff,
# since undoing it gives a proof.
SMALL_DIFF = 4
IN_SMALL_DIFF, IN_LARGE_DIFF, EDITED, IN_CULPRIT = 1.2, 0.4, 0.3, 2.0
DIFF_IN_RANKING = 0.4
HOT_VISITS = 10_000
MEASURED_VARIANTS = 12
TIMING_NOISE = 0.1
MEASURING_SECONDS = 0.5
MEASURING_SHARE = 0.1
# A test takes up to this many times as long.
UNDER_COVERAGE = 3


def _weighed(level: str, signals: Signals) -> float:
    return sum(weight * signals.get(name, 0) for name, weight in WEIGHTS[level].items())


@dataclass(frozen=True)
class Localization:
    changes: Changes
    options: Options
    clues: Clues
    changed: frozenset[Function]
    """The functions that the red test runs and that differ from the base."""
    culprit_functions: frozenset[Function]

    @cached_property
    def site(self) -> Statement | None:
        return self.sources.site_of(self.subject.error)

    @property
    def sources(self) -> Sources:
        return self.changes.sources

    @property
    def subject(self) -> Subject:
        return self.clues.subject

    @cached_property
    def _log_odds(self) -> dict[Statement, float]:
        """A function's best statement has the function's odds, however many others it has."""
        functions, statements = signals_of(self.clues)
        own = {each: _weighed("statement", signals) for each, signals in statements.items()}
        best: dict[Function, float] = {}
        for each in sorted(own, key=lambda each: (each.can_be_watched, own[each])):
            best[each.function] = own[each]
        lift = {each: _weighed("function", signals) - best[each] for each, signals in functions.items()}
        return {each: own[each] + lift[each.function] for each in own}

    def diff_bonus(self, statement: Statement) -> float:
        function = statement.function
        if function not in self.changed:
            return 0.0
        bonus = IN_SMALL_DIFF if len(self.changed) <= SMALL_DIFF else IN_LARGE_DIFF
        return (
            bonus + EDITED * (statement in self.changes) + IN_CULPRIT * (function in self.culprit_functions)
        )

    def score(self, statement: Statement) -> float:
        return self._log_odds[statement] / LOG_ODDS_PER_UNIT + DIFF_IN_RANKING * self.diff_bonus(statement)

    def _can_be_studied(self, statement: Statement) -> bool:
        """A hook in a very hot loop would cost many times the test. Only a crash there is worth that."""
        is_site = statement is self.site
        is_hot = self.subject.steps[statement].visits > HOT_VISITS and not self.subject.error.is_endless
        return statement.can_be_watched and (is_site or not is_hot)

    def follows_the_crash(self, place: Location) -> bool:
        """Code that first runs once the error is raised only handles it."""
        steps, statement = self.subject.steps, self.sources.statement(place)
        if not statement or not self.site or not {statement, self.site} <= steps.keys():
            return False
        is_called_there = statement.function.node.name in self.site.words
        # While the statement waits, other tasks run.
        is_awaited = isinstance(statement.function.node, ast.AsyncFunctionDef) and any(
            isinstance(node, ast.Await) for node in self.site.nodes
        )
        # The calls that make the statement's arguments start after it does, and before the error.
        leading_to_it = (step.first for step in steps.values() if step.distance is not None)
        return (
            not self.subject.error.is_endless
            and not (is_called_there or is_awaited)
            and steps[statement].first > max(steps[self.site].last, *leading_to_it, 0)
        )

    def watchable(self) -> list[Statement]:
        return list(filter(self._can_be_studied, self.subject.steps))

    def ranked(self) -> list[Statement]:
        threshold = self.options.min_suspicion
        statements = [each for each in self.watchable() if self.clues.suspicion[each] >= threshold]
        return sorted(statements, key=lambda each: (-self.score(each), -self.subject.steps[each].last))


def _generated_spectra(
    lab: Lab, subject: Subject, labels: Mapping[Case, Label], budget: Budget
) -> tuple[list[frozenset[Line]], list[frozenset[Line]]]:
    """The lines of some failing and some passing generated tests."""
    habits = lab.habits
    # For a quick test the time measured is mostly noise, which must not change the answer.
    seconds = habits.seconds.get(subject.test, 0) - TIMING_NOISE
    count = min(MEASURED_VARIANTS, int(MEASURING_SECONDS / seconds)) if seconds > 0 else MEASURED_VARIANTS
    kinds = ("pass",) if subject.symptom == "hang" else ("fail", "pass")
    cases = [
        case
        for kind in kinds
        for case in [each for each in reversed(list(labels)) if labels[each] == kind][:count]
    ]
    files = sorted({statement.file for statement in subject.steps})
    limit = UNDER_COVERAGE * habits.limit([subject.test])
    spectra = measure(lab, cases, files, budget, limit) if len(cases) > 1 else {}
    return (
        [each.lines for case, each in spectra.items() if labels[case] == "fail"],
        [each.lines for case, each in spectra.items() if labels[case] == "pass"],
    )


def localize(
    changes: Changes, options: Options, subject: Subject, culprits: Iterable[Function]
) -> Localization:
    sources = changes.sources
    stack = list(filter(None, map(sources.statement, reversed(subject.error.project_frames))))
    definitions = Definitions(sources)
    used = {each: list(definitions.used_by(each)) for each in subject.steps}
    clues = Clues(subject, _suspicion(subject, [], []), stack, used)
    changed = {each.function for each in subject.steps if changes.in_function(each.function)}
    return Localization(changes, options, clues, frozenset(changed), frozenset(culprits))


def with_generated_tests(
    lab: Lab, where: Localization, labels: Mapping[Case, Label], budget: Budget
) -> Localization:
    spectra = _generated_spectra(lab, where.subject, labels, budget.share(MEASURING_SHARE))
    return replace(where, clues=replace(where.clues, suspicion=_suspicion(where.subject, *spectra)))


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
