"""Step 2: where to look. Combines the spectra, the slice, the traceback and the diff."""

import ast
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from whyred.engine.budget import Budget
from whyred.engine.report import Signal, Suspect
from whyred.engine.reverts import changed_among, reverts_that_help
from whyred.engine.runs import Case, Label, Line, Location
from whyred.engine.session import Session
from whyred.engine.source import Function, LoopNode, Statement, blocks
from whyred.engine.spectra import measure, ochiai
from whyred.engine.subject import Subject

MOST_SUSPECTS = 5
MOST_CALLERS = 5
SMALL_DIFF = 4
MEASURED_VARIANTS = 12
MEASURING_SECONDS = 0.5


@dataclass(frozen=True)
class Candidate:
    location: Location
    penalty: float
    """How much better its condition must be to beat a location with none, in the learner's units."""
    last_visit_only: bool = False
    """Whether a failing run is known to have gone wrong at its last visit."""


@dataclass(frozen=True)
class Localization:
    session: Session
    subject: Subject
    suspicion: Mapping[Statement, float]
    """Ochiai's score."""
    changed: frozenset[Function]
    """The functions that the red test runs and that differ from the base."""
    reverting_helps: frozenset[Function]

    def diff_bonus(self, statement: Statement) -> float:
        """The fewer functions a change touches, the more it says."""
        function = statement.function
        if function not in self.changed:
            return 0.0
        bonus = (1.2 if len(self.changed) <= SMALL_DIFF else 0.4) + 0.3 * (statement in self.session.changes)
        return bonus + 2.0 * (function in self.reverting_helps)

    def signals(self, statement: Statement, rescued: bool) -> tuple[Signal, ...]:
        subject = self.subject
        present: dict[Signal, bool] = {
            "spectrum": self.suspicion[statement] >= 0.5 and bool(subject.group.green),
            "slice": subject.sliced and subject.in_slice(statement),
            "traceback": any(
                self.session.sources.statement(line) is statement for line in subject.error.project_frames
            ),
            "rescue": rescued,
            "diff": statement in self.session.changes,
            "revert": statement.function in self.reverting_helps,
        }
        return tuple(signal for signal, holds in present.items() if holds)

    def score(self, statement: Statement) -> float:
        step, frames = self.subject.steps[statement], self.subject.error.project_frames
        nearness = 0.5 + 0.3 / (1 + (step.distance or 0) / 10) if self.subject.in_slice(statement) else 0.0
        crashed_here = bool(frames) and self.session.sources.statement(frames[-1]) is statement
        return 1.5 * self.suspicion[statement] + nearness + 0.4 * self.diff_bonus(statement) + crashed_here

    def ranked(self) -> list[Statement]:
        threshold = self.session.options.min_suspicion
        statements = [
            each for each in self.subject.steps if each.can_be_watched and self.suspicion[each] >= threshold
        ]
        return sorted(statements, key=lambda each: (-self.score(each), -self.subject.steps[each].last))

    def suspects(self, rescued: Sequence[Statement] = ()) -> tuple[Suspect, ...]:
        """The best statement of each of the most suspicious functions; those with a rescue come first."""
        best: dict[Function, Statement] = {}
        for statement in (*rescued, *self.ranked()):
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
    count = min(MEASURED_VARIANTS, int(MEASURING_SECONDS / max(1e-3, habits.seconds.get(subject.test, 0))))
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
    session: Session, subject: Subject, generated: Mapping[Case, Label], budget: Budget
) -> Localization:
    with session.stopwatch.step("localize", "Localizing"):
        suspicion = _suspicion(subject, *_generated_spectra(session, subject, generated, budget.share(0.1)))
        changed = changed_among(
            session, (each.function for each in sorted(subject.steps, key=lambda each: -suspicion[each]))
        )
        reverting = reverts_that_help(session, subject.case, changed, budget.share(0.15))
        return Localization(session, subject, suspicion, frozenset(changed), frozenset(reverting))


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


def is_check(session: Session, statement: Statement) -> bool:
    """Whether a failure here was raised on purpose, so that its condition is known already."""
    asserted = any(Line(each.file, each.line) == statement.place for each in session.options.assertions)
    return asserted or isinstance(statement.node, ast.Assert | ast.Raise)


def _after_block(subject: Subject, statement: Statement) -> Statement | None:
    """Where what a statement did can be judged: after its loop, or at the end of its straight-line block."""
    by_node = {each.node: each for each in statement.function.statements}
    loops = [*statement.loops, *([statement.node] if isinstance(statement.node, LoopNode) else [])]
    start = by_node[loops[0]] if loops else statement
    following = [
        by_node[node]
        for node in start.block[start.block.index(start.node) + bool(loops) :]
        if node in by_node
    ]
    end = None
    for each in following:
        if each not in subject.steps or isinstance(each.node, ast.Assert | ast.Raise):
            break
        end = each if each.can_be_watched else end
        if any(blocks(each.node)):
            break
    return end


def _around(statement: Statement) -> Iterator[Statement]:
    """The branches that lead to a statement, innermost first, and its function's start: more runs get there."""
    by_node = {each.node: each for each in statement.function.statements}
    yield from [
        by_node[node] for node in reversed(statement.parents) if isinstance(node, ast.If | ast.While)
    ][:3]
    yield statement.function.statements[0]


def _is_accessor(function: Function) -> bool:
    """A one-line getter decides nothing: the question is why it was asked."""
    return (
        len(function.statements) == 1
        and function.parameters == ["self"]
        and not any(isinstance(node, ast.Call | ast.BinOp | ast.Subscript) for node in function.nodes)
    )


def crash_candidates(where: Localization) -> list[Candidate]:
    session, subject = where.session, where.subject
    stack = [
        each for line in reversed(subject.error.project_frames) if (each := session.sources.statement(line))
    ]
    deliberate = bool(stack) and is_check(session, stack[0])
    while (
        len(stack) > 1
        and isinstance(stack[0].node, ast.Raise)
        and not stack[0].parents
        and not any(each.is_branch for each in stack[0].function.statements)
    ):
        # A helper that always raises stands for the statement that calls it.
        stack.pop(0)
    penalties: dict[Statement, float] = {}

    def offer(statement: Statement | None, penalty: float) -> None:
        if (
            statement
            and statement in subject.steps
            and statement.can_be_watched
            and where.suspicion[statement] >= session.options.min_suspicion
        ):
            # A change often only exposes a crash, whose fix belongs where it happens.
            penalty -= where.diff_bonus(statement) * (1 if deliberate else 0.25)
            penalties[statement] = min(penalty, penalties.get(statement, penalty))

    for depth, statement in enumerate(stack[:MOST_CALLERS]):
        penalty = (
            (2.2, 0.7, 1.2, 1.5, 1.8)[depth]
            if deliberate or _is_accessor(stack[0].function)
            else (0.0, 1.5, 1.9, 2.2, 2.4)[depth]
        )
        offer(statement, penalty)
        for steps, earlier in enumerate(_around(statement)):
            offer(earlier, penalty + 0.3 + 0.1 * steps)
    for statement in where.ranked()[:60]:
        if subject.in_slice(statement):
            distance = min(20, subject.steps[statement].distance or 0)
            in_crashing_function = (
                bool(stack)
                and statement.function is stack[0].function
                and not _is_accessor(statement.function)
            )
            penalty = (
                (1.3 if deliberate or in_crashing_function else 2.8)
                + 0.04 * distance
                - where.suspicion[statement]
            )
            end = _after_block(subject, statement)
            # The test that guards a `raise` only repeats it.
            guards_raise = (
                deliberate
                and end
                and end.function is stack[0].function
                and isinstance(stack[0].node, ast.Raise)
            )
            offer(end, penalty + 1.2 * bool(guards_raise))
            if statement.loops or where.diff_bonus(statement):
                offer(statement, penalty + 0.8)
    for function in subject.entries:
        offer(function.statements[0] if function.statements else None, 2.6)

    def repeats_the_check(statement: Statement) -> bool:
        returns_a_name = isinstance(statement.node, ast.Return) and isinstance(statement.node.value, ast.Name)
        builds_the_error = (
            deliberate
            and subject.steps[statement].last > subject.steps[stack[0]].last
            and statement.function is not stack[0].function
        )
        return deliberate and (statement is stack[0] or returns_a_name or builds_the_error)

    site = stack[0] if stack and not subject.error.is_endless else None
    ordered = sorted(penalties, key=penalties.__getitem__)
    return [
        Candidate(each.location, penalties[each], each is site)
        for each in ordered
        if not repeats_the_check(each)
    ]


def _enclosing_branch(where: Localization, location: Location) -> Location | None:
    statement = where.session.sources.statement(location)
    branch = next((each for each in _around(statement) if each.is_branch), None) if statement else None
    return branch.location if branch and branch is not statement else None


def ranked_candidates(where: Localization, rescued: Sequence[Location]) -> list[Candidate]:
    """For a wrong result: the places where a rescue was found, then the most suspicious."""
    ranked = where.ranked()
    top = where.score(ranked[0]) if ranked else 0.0
    penalties = {
        each.location: 1.2 + 2 * (top - where.score(each)) + 0.3 * bool(each.loops) for each in ranked[:40]
    }
    for rank, location in enumerate(rescued):
        statement = where.session.sources.statement(location)
        penalties[location] = min(1.5, 0.2 * rank) + (top - where.score(statement) if statement else 0)
    for location in sorted(penalties, key=penalties.__getitem__)[:2]:
        # If every run that gets there fails, the condition is on the way.
        if branch := _enclosing_branch(where, location):
            penalties[branch] = min(penalties[location] + 0.15, penalties.get(branch, math.inf))
    return [
        Candidate(location, penalties[location]) for location in sorted(penalties, key=penalties.__getitem__)
    ]


def remedy_candidates(where: Localization, location: Location) -> list[Candidate]:
    """Where an edit helps, and the statements that ran next in that function, where its effect shows."""
    statement, steps = where.session.sources.statement(location), where.subject.steps
    following = (
        [
            each
            for each in statement.function.statements
            if each in steps and each.line > location.line and each.can_be_watched
        ]
        if statement
        else []
    )
    others = [*(each.location for each in following[:2]), _enclosing_branch(where, location)]
    return [
        Candidate(location, 0.0),
        *(Candidate(each, 1.0 + 0.1 * n) for n, each in enumerate(others) if each),
    ]
