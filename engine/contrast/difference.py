"""The first value that feeds the failure and differs between the red run and the twin's."""

import ast
import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from whyred.engine.budget import Budget
from whyred.engine.cure.twin import Twin
from whyred.engine.lab.experiments import Lab
from whyred.engine.project.source import Function, Sources, Statement
from whyred.engine.report import Difference
from whyred.engine.reproduce.subject import Subject, trace_limit
from whyred.engine.runs import Case, Line

LONGEST_VALUE = 70
# Of two long values, this much of what they share is shown before they part.
CONTEXT = 15


class Sighting(NamedTuple):
    kind: str
    statement: Statement
    expression: str
    value: str
    in_slice: bool


Key = tuple[object, ...]


def _sightings(
    record: Mapping[str, Any], sources: Sources, line_of: Callable[[str, int], int | None]
) -> dict[Key, Sighting]:
    """In order, each under a key that the same moment has in another run, whose lines `line_of` gives."""
    paths: list[int] = []
    for caller, name, count in record.get("calls", ()):
        paths.append(hash((paths[caller] if caller >= 0 else 0, name, count)))
    found: dict[Key, Sighting] = {}
    visits: Counter[Key] = Counter()
    branches: dict[int, tuple[Key, Statement, bool]] = {}
    for in_slice, call, file, line, values in record.get("events", ()):
        statement = sources.statement(Line(file, line))
        if not statement:
            continue
        returns = isinstance(values, list)
        if pending := branches.pop(call, None):
            key, branch, counts = pending
            assert isinstance(branch.node, ast.If | ast.While)
            taken = not returns and any(
                each in branch.node.body for each in (statement.node, *statement.parents)
            )
            found[*key, "branch"] = Sighting(
                "branch", branch, ast.unparse(branch.node.test), str(taken), counts
            )
        # A line that the other run does not have matches nothing.
        place = (paths[call], "return" if returns else line_of(file, line) or object())
        visits[place] += 1
        key = (*place, visits[place])
        if returns:
            # The slice does not lead from a handler back to the error that it caught.
            found[key] = Sighting(values[0], statement, "", values[1], in_slice or values[0] == "raise")
            continue
        for text, value in values.items():
            found[*key, text] = Sighting("value", statement, text, value, in_slice)
        if statement.is_branch:
            branches[call] = key, statement, in_slice
    return found


def _starts(twin: Twin) -> tuple[list[Function], list[Function]]:
    """The changed functions on each side, or none if a change outside functions may show anywhere."""
    ours = list(map(twin.function_changed_by, twin.hunks))
    theirs = [function and twin.function(function) for function in ours]
    in_bodies = all(
        function and hunk.lines[-1] >= function.node.body[0].lineno
        for hunk, function in zip(twin.hunks, ours, strict=True)
    )
    if not in_bodies or None in theirs:
        return [], []
    return list(filter(None, ours)), list(filter(None, theirs))


def _record(
    lab: Lab, case: Case, starts: list[Function], times: int, limit: float, budget: Budget
) -> list[Any]:
    spans = [(each.file, each.lines[0], each.lines[-1]) for each in starts]
    results = lab.in_sequence(
        [[case]] * times, budget, limit, trace=True, record=spans, patient=True, reseed=True
    )
    return [runs[0].details.get("trace", {}).get("values", {}) if runs else {} for runs, _ in results]


def _differing(
    red: dict[Key, Sighting], again: dict[Key, Sighting], theirs: dict[Key, Sighting]
) -> Iterator[tuple[Sighting, Sighting]]:
    for key, ours in red.items():
        # What differs between two red runs, such as the time, is no effect of the change.
        if key in theirs and key in again and again[key].value == ours.value != theirs[key].value:
            yield ours, theirs[key]


def _around_the_parting(now: str, before: str) -> tuple[str, str]:
    start = 0
    if max(len(now), len(before)) > LONGEST_VALUE:
        shared = itertools.takewhile(lambda pair: pair[0] == pair[1], zip(now, before, strict=False))
        start = max(0, len(list(shared)) - CONTEXT)

    def cut(text: str) -> str:
        return (
            "..." * bool(start)
            + text[start : start + LONGEST_VALUE]
            + "..." * (len(text) > start + LONGEST_VALUE)
        )

    return cut(now), cut(before)


def first_difference(
    lab: Lab, sources: Sources, subject: Subject, twin: Twin, budget: Budget
) -> Difference | None:
    if subject.examples:
        return None
    ours, theirs = _starts(twin)
    limit = trace_limit(subject.run)
    red, again = (
        _sightings(record, sources, twin.lines.line)
        for record in _record(lab, subject.case, ours, 2, limit, budget)
    )
    (record,) = _record(twin.lab, subject.case, theirs, 1, limit, budget)
    differing = defaultdict(list)
    for sighting, before in _differing(red, again, _sightings(record, twin.sources, lambda _, line: line)):
        # The test's own values, and the crash, are in its error already.
        is_the_crash = sighting.kind == "raise" and (subject.crashes or before.kind == "raise")
        # A hash only passes on a difference, in a form that nobody can read.
        function = sighting.statement.function
        is_a_hash = function.node.name == "__hash__"
        if sighting.statement in subject.steps and not is_the_crash and not is_a_hash:
            differing[sighting.in_slice].append((sighting, before))
    # The slice does not follow values through libraries, so it may hold none of them.
    for sighting, before in (differing[True] or differing[False])[:1]:
        statement = sighting.statement
        kind: Any = "no-raise" if before.kind == "raise" else sighting.kind
        # A test that was itself changed has no one text.
        expression = sighting.expression if sighting.expression == before.expression else ""
        values = _around_the_parting(sighting.value, before.value)
        return Difference(kind, statement.file, statement.line, statement.function.name, expression, *values)
    return None
