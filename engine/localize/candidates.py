"""The locations at which to look for a condition, each with how much it is to be doubted."""

import ast
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from whyred.engine.localize.ranking import Localization
from whyred.engine.options import Options
from whyred.engine.probe.blocks import blocks
from whyred.engine.project.source import Function, LoopNode, Statement
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Line, Location

RANKED_STATEMENTS = 60
# Penalties along the traceback, innermost first. An accident is best explained where it happens;
# an error raised on purpose, where the value that it rejects comes from.
ACCIDENT_PENALTIES = (0.0, 1.5, 1.9, 2.2, 2.4)
DELIBERATE_PENALTIES = (2.2, 0.7, 1.2, 1.5, 1.8)
# As doubtful as a distant statement of the slice.
MOST_TURNS, AT_A_TURN = 3, 2.8
# A condition at a branch around a place tells less of the state there, and less with each branch further out.
MOST_ENCLOSING, AROUND, FURTHER = 3, 0.3, 0.1
# In the slice of a crash: in its function or behind a deliberate error, elsewhere, and for each dependency
# in between. A function's start, where the test's inputs arrive, ranks just above a distant statement.
NEAR, FAR, PER_DEPENDENCY, FARTHEST, AT_AN_ENTRY = 1.3, 2.8, 0.04, 20, 2.6
# The test that guards a `raise` only repeats it. Inside a loop, a condition must fit every round.
BEFORE_THE_RAISE, MID_BLOCK, IN_A_LOOP = 1.2, 0.8, 0.3
# A change often only exposes a crash, whose fix belongs where it happens.
DIFF_FOR_AN_ACCIDENT = 0.25
# For a wrong result, a place with no rescue comes after the first few that have one.
MOST_UNRESCUED, UNRESCUED, PER_SCORE = 40, 1.2, 2
NEXT_RESCUE, LAST_RESCUE = 0.2, 1.5
# Just behind the place that it guards, and well behind the place of an edit.
GUARDED_PLACES, AT_THE_GUARD, BESIDE_THE_EDIT = 2, 0.15, 1.0


@dataclass(frozen=True)
class Candidate:
    location: Location
    penalty: float
    """How much better its condition must be to beat a location with none, in the learner's units."""
    last_visit_only: bool = False
    """Whether a failing run is known to have gone wrong at its last visit."""
    takes_writes: bool = True
    """Whether the oracle can judge a run whose state was changed here."""
    unwritable: str = ""
    """An expression that no write may change."""


def is_check(options: Options, statement: Statement) -> bool:
    """Whether a failure here was raised on purpose, so that its condition is known already."""
    asserted = any(Line(each.file, each.line) == statement.place for each in options.assertions)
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


def enclosing(statement: Statement) -> Iterator[Statement]:
    """Places that more runs reach: the branches around a statement, and its function's start."""
    by_node = {each.node: each for each in statement.function.statements}
    yield from [
        by_node[node] for node in reversed(statement.parents) if isinstance(node, ast.If | ast.While)
    ][:MOST_ENCLOSING]
    yield statement.function.statements[0]


def _is_accessor(function: Function) -> bool:
    """A one-line getter decides nothing: the question is why it was asked."""
    return (
        len(function.statements) == 1
        and function.parameters == ["self"]
        and not any(isinstance(node, ast.Call | ast.BinOp | ast.Subscript) for node in function.nodes)
    )


def _only_raises(statement: Statement) -> bool:
    unconditional = not statement.parents and not any(
        each.is_branch for each in statement.function.statements
    )
    return isinstance(statement.node, ast.Raise) and unconditional


def _on_the_traceback(stack: list[Statement], deliberate: bool) -> Iterator[tuple[Statement, float]]:
    penalties = DELIBERATE_PENALTIES if deliberate or _is_accessor(stack[0].function) else ACCIDENT_PENALTIES
    for statement, penalty in zip(stack, penalties, strict=False):
        yield statement, penalty
        yield from (
            (earlier, penalty + AROUND + FURTHER * n) for n, earlier in enumerate(enclosing(statement))
        )


def _in_the_slice(
    where: Localization, site: Statement, deliberate: bool
) -> Iterator[tuple[Statement, float]]:
    subject = where.subject
    for statement in filter(subject.in_slice, where.ranked()[:RANKED_STATEMENTS]):
        beside_site = statement.function is site.function
        # What keeps a loop going may be anywhere in the calls that it makes.
        near = deliberate or subject.error.is_endless or (beside_site and not _is_accessor(site.function))
        distance = min(FARTHEST, subject.steps[statement].distance or 0)
        penalty = (NEAR if near else FAR) + PER_DEPENDENCY * distance - where.clues.suspicion[statement]
        if end := _after_block(subject, statement):
            yield (
                end,
                penalty
                + BEFORE_THE_RAISE * (deliberate and beside_site and isinstance(site.node, ast.Raise)),
            )
        if statement.loops or where.diff_bonus(statement):
            yield statement, penalty + MID_BLOCK


def _where_the_red_run_turns_off(where: Localization) -> Iterator[tuple[Statement, float]]:
    """Before code that no green test runs. The slice can lose a value, as in an event loop."""
    subject = where.subject
    tested = {each.function for each in subject.steps if subject.green_tests_at(each)}
    untested = (
        each for each in where.ranked() if each.function in tested and not subject.green_tests_at(each)
    )
    for statement in itertools.islice(untested, MOST_TURNS):
        yield next(enclosing(statement)), AT_A_TURN


def _repeats_the_check(subject: Subject, statement: Statement, check: Statement) -> bool:
    returns_a_name = isinstance(statement.node, ast.Return) and isinstance(statement.node.value, ast.Name)
    builds_the_error = (
        statement.function is not check.function and subject.steps[statement].last > subject.steps[check].last
    )
    return statement is check or returns_a_name or builds_the_error


def _is_of_the_error(subject: Subject, statement: Statement) -> bool:
    """Whether it is in a method of the class that is raised."""
    return statement.function.owner.rpartition(".")[2] == subject.error.type.rpartition(".")[2]


def crash_candidates(where: Localization) -> list[Candidate]:
    subject = where.subject
    stack = list(where.clues.stack)
    if not stack:
        return ranked_candidates(where, ())
    deliberate = is_check(where.options, stack[0])
    # A helper that always raises stands for the statement that calls it.
    while len(stack) > 1 and _only_raises(stack[0]):
        stack.pop(0)
    site, eligible = stack[0], set(where.ranked())
    entries = ((function.statements[0], AT_AN_ENTRY) for function in subject.entries if function.statements)
    penalties: dict[Statement, float] = {}
    for statement, penalty in (
        *_on_the_traceback(stack, deliberate),
        *_in_the_slice(where, site, deliberate),
        *entries,
        *_where_the_red_run_turns_off(where),
    ):
        is_no_cause = _is_of_the_error(subject, statement) or (
            deliberate and _repeats_the_check(subject, statement, site)
        )
        if statement in eligible and not is_no_cause:
            penalty -= where.diff_bonus(statement) * (1 if deliberate else DIFF_FOR_AN_ACCIDENT)
            penalties[statement] = min(penalty, penalties.get(statement, penalty))
    return [
        Candidate(each.location, penalties[each], each is site and subject.ends_at_its_error)
        for each in sorted(penalties, key=penalties.__getitem__)
    ]


def _enclosing_branch(where: Localization, location: Location) -> Location | None:
    statement = where.sources.statement(location)
    branch = next((each for each in enclosing(statement) if each.is_branch), None) if statement else None
    return branch.location if branch and branch is not statement else None


def ranked_candidates(where: Localization, rescued: Sequence[Location]) -> list[Candidate]:
    """For a wrong result: the places where a rescue was found, then the most suspicious."""
    ranked = where.ranked()
    top = where.score(ranked[0]) if ranked else 0.0
    penalties = {
        each.location: UNRESCUED + PER_SCORE * (top - where.score(each)) + IN_A_LOOP * bool(each.loops)
        for each in ranked[:MOST_UNRESCUED]
    }
    for rank, location in enumerate(rescued):
        statement = where.sources.statement(location)
        penalties[location] = min(LAST_RESCUE, NEXT_RESCUE * rank) + (
            top - where.score(statement) if statement else 0
        )
    for location in sorted(penalties, key=penalties.__getitem__)[:GUARDED_PLACES]:
        # If every run that gets there fails, the condition is on the way.
        if branch := _enclosing_branch(where, location):
            penalties[branch] = min(penalties[location] + AT_THE_GUARD, penalties.get(branch, math.inf))
    return [
        Candidate(location, penalties[location]) for location in sorted(penalties, key=penalties.__getitem__)
    ]


def remedy_candidates(where: Localization, location: Location) -> list[Candidate]:
    """Where an edit helps, and the statements that ran next in that function, where its effect shows."""
    statement, steps = where.sources.statement(location), where.subject.steps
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
        *(Candidate(each, BESIDE_THE_EDIT + FURTHER * n) for n, each in enumerate(others) if each),
    ]
