"""Rescue experiments: keep the red test's input, change one branch or value, and see whether it passes."""

import ast
import contextlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.classify.values import Value, decode
from whyred.engine.edits.definitions import edits_at_use
from whyred.engine.edits.expressions import ExpressionEditor, plain_paths
from whyred.engine.edits.statements import statement_edits
from whyred.engine.lab.client import Unanswered
from whyred.engine.lab.experiments import Lab
from whyred.engine.lab.setups import Setup
from whyred.engine.lab.stations import STATION_SECONDS
from whyred.engine.localize.clues import Rescue
from whyred.engine.localize.ranking import HOT_VISITS, Localization
from whyred.engine.project.source import Function, Statement
from whyred.engine.reproduce.subject import Subject
from whyred.engine.rescue.progress import comes_nearer
from whyred.engine.runs import Change, Edit, Job, Location, Point, Run

MOST_STATEMENTS = 400
STAGE = 250
ENOUGH = 8
SINGLE_VISITS = 6
# Forcing a branch or leaving a statement out helps more often than any one edit, so it is tried earlier.
HEAD_START = 0.7
# At a single visit: each further one comes later, and an edit later than a forced branch.
NEXT_VISIT, EDIT_AT_ONE_VISIT = 0.2, 0.5
EDITED_VISITS = 2
MOST_NARROWED = 40


def setup_for(lab: Lab, edits: Sequence[Edit], budget: Budget) -> Setup:
    by_location = defaultdict(list)
    for edit in dict.fromkeys(edits):
        by_location[edit.location].append(edit)
    return lab.prepare((Point(at, edits=tuple(each)) for at, each in by_location.items()), budget)


def _values(
    lab: Lab, subject: Subject, statements: Sequence[Statement], budget: Budget
) -> dict[Statement, tuple[int, dict[str, Value]]]:
    """How often the red test visits each statement, and the values there at one of its visits."""
    points = [Point(each.location, tuple(plain_paths(each))) for each in statements]
    setup = lab.prepare(points, budget)
    windows = {each.location: range(max(1, subject.steps[each].visits))[-2:] for each in statements}
    run = lab.look_at(Job(subject.case), setup, "vet", windows, budget)
    found = {}
    for statement, point in zip(statements, points, strict=True):
        rows = run.rows.get(point.location) or [[]]
        found[statement] = (
            run.visits.get(point.location, 0),
            dict(zip(point.terms, map(decode, rows[-1]), strict=False)),
        )
    return found


def _edits(
    where: Localization, statement: Statement, values: Mapping[str, Value], functions: Mapping[str, Function]
) -> list[Edit]:
    # Bending the check that raised rescues nothing.
    if isinstance(statement.node, ast.Assert | ast.Raise):
        return []
    mismatch = where.subject.mismatch
    definitions = where.clues.definitions[statement]
    return [
        *ExpressionEditor(statement, values, functions, mismatch).edits(),
        *statement_edits(statement),
        *(edit for each in definitions for edit in edits_at_use(statement, each, mismatch)),
    ]


def _single_visits(count: int) -> list[int]:
    """The last and first visits, where things tend to go wrong."""
    if count >= HOT_VISITS:
        return [count - 1, 0]
    order = (visit for pair in zip(reversed(range(count)), range(count), strict=True) for visit in pair)
    return list(dict.fromkeys(order))[:SINGLE_VISITS]


def _attempts(statement: Statement, edit: Edit, visits: int) -> Iterator[tuple[float, Change]]:
    endless = isinstance(statement.node, ast.While) and edit.new == "True"
    cost = edit.cost - HEAD_START * (not edit.may_be_a_fix)
    if not endless:
        yield cost, Change(edit.location, edit=edit)
    # A constant has one value for all visits.
    if visits > 1 and not edit.stands_for:
        for rank, visit in enumerate(_single_visits(visits)[: EDITED_VISITS if edit.may_be_a_fix else None]):
            later = NEXT_VISIT * (1 + rank) + EDIT_AT_ONE_VISIT * edit.may_be_a_fix
            yield cost + later, Change(edit.location, edit=edit, visits=(visit,))


def _runs(
    lab: Lab, where: Localization, changes: Sequence[Change], budget: Budget
) -> Iterator[tuple[Change, Run]]:
    """Where tests are slow, each function gets a setup of its own, so that runs can fork as they enter it."""
    subject = where.subject
    slow = lab.habits.body_seconds.get(subject.test, 0) > STATION_SECONDS
    groups = defaultdict(list)
    for change in changes:
        groups[where.sources.function_name(change.location) if slow else ""].append(change)
    for group in groups.values():
        with contextlib.suppress(Unanswered):
            setup = setup_for(lab, [change.edit for change in group if change.edit], budget)
            jobs = [Job(subject.case, change) for change in group]
            runs = lab.screen(jobs, budget, setup)
            # What passes in a shared process has to pass again in a fork of its own.
            hopeful = [job for job in jobs if job not in runs or runs[job].outcome == "pass"]
            lab.experiments += len(jobs) - len(hopeful)
            runs.update(zip(hopeful, lab.run(hopeful, budget, setup), strict=True))
            yield from ((change, runs[job]) for change, job in zip(group, jobs, strict=True))


def _passing(runs: Mapping[Change, Run]) -> list[Change]:
    return [change for change, run in runs.items() if run.outcome == "pass" and run.changes]


def find_rescues(
    lab: Lab, where: Localization, most_tries: int, budget: Budget
) -> tuple[list[Rescue], frozenset[Statement]]:
    """Try changes in stages, the likeliest first, until there are enough rescues to choose from.

    Also gives the statements at which a change only brought the test nearer to passing.
    """
    subject = where.subject
    statements = where.ranked()[:MOST_STATEMENTS]
    runs: dict[Change, Run] = {}
    visits: dict[Location, int] = {}
    owners: dict[Edit, Statement] = {}
    with contextlib.suppress(OutOfTime, Unanswered):
        top = where.score(statements[0]) if statements else 0
        functions = {each.function.node.name: each.function for each in subject.steps}
        plan = []
        for statement, (count, values) in _values(lab, subject, statements, budget).items():
            for edit in _edits(where, statement, values, functions) if count else ():
                owners[edit], visits[edit.location] = statement, count
                plan += [
                    (cost + top - where.score(statement), change)
                    for cost, change in _attempts(statement, edit, count)
                ]
        plan.sort(key=lambda attempt: attempt[0])
        for start in range(0, min(most_tries, len(plan)), STAGE):
            stage = [change for _, change in plan[start : min(most_tries, start + STAGE)]]
            runs.update(_runs(lab, where, stage, budget))
            if len({change.edit for change in _passing(runs)}) >= ENOUGH or budget.is_spent():
                break
        # Which visit needed it?
        singles = [
            Change(each.location, edit=each.edit, visits=(visit,))
            for each in _passing(runs)[:MOST_NARROWED]
            if each.visits is None and visits[each.location] > 1
            for visit in _single_visits(visits[each.location])
        ]
        runs.update(_runs(lab, where, [each for each in singles if each not in runs], budget))
    rescues, passed = [], _passing(runs)
    for edit in dict.fromkeys(change.edit for change in passed if change.edit):
        worked = [change.visits for change in passed if change.edit == edit]
        visit = 0 if visits[edit.location] == 1 else next((each[0] for each in worked if each), None)
        rescues.append(Rescue(owners[edit], edit, visit, None in worked))
    nearer = (
        change.edit for change, run in runs.items() if comes_nearer(run, subject.error, subject.compared)
    )
    return rescues, frozenset(owners[edit] for edit in nearer if edit)
