"""Where to look for a condition, given a twin: at the change, and where its effect first shows."""

import ast
from collections.abc import Iterator

from whyred.engine.cure.twin import Twin
from whyred.engine.localize.candidates import Candidate, enclosing
from whyred.engine.localize.ranking import Localization
from whyred.engine.project.hunks import Hunk
from whyred.engine.project.source import Function, Statement
from whyred.engine.report import Difference
from whyred.engine.runs import Line, Location

# How much better a condition must be, in the learner's units, to be told there and not at the change.
AT_THE_CHANGE = 0.0
AT_THE_DIFFERENCE = 0.4
ON_THE_WAY = 0.3
AFTER_THE_CHANGE = 0.5
AT_THE_RESULT = 0.9
AT_A_CALLER = 1.2
NEXT_IN_LINE = 0.1


def _beside(
    hunk: Hunk, function: Function, ran: list[Statement]
) -> tuple[Statement | None, Statement | None]:
    """The statements that ran last before a hunk and first after it."""
    inside = [each for each in ran if each.function is function]
    before = [each for each in inside if each.line <= hunk.new_start]
    after = [each for each in inside if each.line > hunk.new_end]
    return max(before, key=lambda each: each.line, default=None), min(
        after, key=lambda each: each.line, default=None
    )


def _results(function: Function, ran: list[Statement]) -> Iterator[Location]:
    for each in ran:
        value = getattr(each.node, "value", None)
        gives = isinstance(each.node, ast.Return) or (
            isinstance(each.node, ast.Expr) and isinstance(value, ast.Yield)
        )
        if each.function is function and gives:
            yield Location(each.file, each.line, "return")


def _places(
    where: Localization, twin: Twin, difference: Difference | None
) -> Iterator[tuple[Location, float]]:
    sources, steps = where.sources, where.subject.steps
    ran = sorted(where.watchable(), key=lambda each: steps[each].first)
    centres = [(each, AT_THE_CHANGE) for each in twin.changed if each in ran]
    functions = []
    for hunk in twin.hunks:
        function = twin.function_changed_by(hunk)
        if function:
            functions.append(function)
            before, after = _beside(hunk, function, ran)
            runs_itself = any(each.line in hunk.lines and each.function is function for each, _ in centres)
            centres += [(after, AFTER_THE_CHANGE if runs_itself else AT_THE_CHANGE)] if after else []
            centres += (
                [(before, AFTER_THE_CHANGE if after else ON_THE_WAY)] if before and not runs_itself else []
            )
    differs = sources.statement(Line(difference.file, difference.line)) if difference else None
    if differs in ran and differs:
        centres.append((differs, AT_THE_DIFFERENCE if functions else AT_THE_CHANGE))
        functions.append(differs.function)
    for rank, (statement, penalty) in enumerate(centres):
        yield statement.location, penalty + NEXT_IN_LINE * min(rank, 3)
        for distance, outer in enumerate(each for each in enclosing(statement) if each in ran):
            yield outer.location, penalty + ON_THE_WAY + NEXT_IN_LINE * distance
    for function in dict.fromkeys(functions):
        yield from ((location, AT_THE_RESULT) for location in _results(function, ran))
        name = function.node.name
        yield from (
            (each.location, AT_A_CALLER)
            for each in ran
            if name in each.words and each.function is not function
        )


def twin_candidates(where: Localization, twin: Twin, difference: Difference | None) -> list[Candidate]:
    penalties: dict[Location, float] = {}
    for location, penalty in _places(where, twin, difference):
        penalties[location] = min(penalty, penalties.get(location, penalty))
    return [
        Candidate(location, penalties[location]) for location in sorted(penalties, key=penalties.__getitem__)
    ]


def is_shared(where: Localization, twin: Twin, difference: Difference | None, location: Location) -> bool:
    """Whether both programs get there in the same state, so that one write makes the same state in both."""
    statement = where.sources.statement(location)
    if not statement or location.at != "line" or not twin.statement(statement):
        return False
    function = statement.function
    hunks = [hunk for hunk in twin.lines.hunks_in(function.file) if hunk.lines[0] in function.lines]
    if hunks:
        return all(
            each.line <= hunks[0].new_start for each in function.statements if each.line < statement.line
        )
    return bool(difference and function.name == difference.function and statement.line <= difference.line)
