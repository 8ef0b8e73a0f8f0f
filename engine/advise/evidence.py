"""Puts a study's result into the report's terms, after evaluating its printed condition in the real frame."""

import ast
from collections.abc import Sequence

import numpy as np

from whyred.engine.advise.direction import advise
from whyred.engine.budget import Budget
from whyred.engine.classify.conditions import Condition, number_text
from whyred.engine.classify.fit import tally
from whyred.engine.classify.printing import simplified, source_text
from whyred.engine.classify.table import Bag, Table
from whyred.engine.learn.study import Study
from whyred.engine.learn.verdict import final_condition
from whyred.engine.localize.ranking import Localization
from whyred.engine.project.source import Statement, expression
from whyred.engine.report import Boundary, Contrast, Explanation, Point, Trial
from whyred.engine.runs import Change, Edit, Job, spread
from whyred.engine.runs import Point as Hook

SHOWN_VALUES = 4
SHOWN_TERMS = 4
BOUNDARY_POINTS = 4
MOST_INVARIANTS = 3
# What held in every passing run is worth telling only if it is plain, and there were several.
DEAREST_INVARIANT, FEWEST_PASSING = 1.6, 5
MOST_TRIALS = 10
MOST_GREEN = 200


def _operands(condition: Condition) -> list[str]:
    """The values worth showing: of a comparison or a test in the source, what it looks at."""
    found = []
    for atom in condition.atoms:
        for text in [feature.text for feature, _ in atom.linear.weights] if atom.linear else atom.terms:
            node = expression(text)
            parts: list[ast.expr] = (
                [node.left, *node.comparators] if isinstance(node, ast.Compare) else [node]
            )
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "isinstance":
                parts = node.args[:1]
            found += [source_text(part) for part in parts if not isinstance(part, ast.Constant | ast.Tuple)]
    return list(dict.fromkeys(found))[:SHOWN_TERMS]


def _contrasts(
    study: Study, condition: Condition, agreeing: Sequence[Bag], budget: Budget
) -> tuple[Contrast, ...] | None:
    """None if the printed condition is not true in the red run, whatever the table says."""
    lab, location = study.lab, study.candidate.location
    operands = _operands(condition)
    setup = lab.prepare([Hook(location, (f"bool({simplified(condition.text)})", *operands))], budget)
    # The suite's own tests first; then the latest generated ones, which are the most varied.
    latest_first = agreeing[::-1]
    ordered = sorted(latest_first, key=lambda bag: (not bag.is_red, bag.synthetic, bool(bag.case.rewrite)))
    failing = [bag for bag in ordered if bag.fails][: 1 if study.subject.symptom == "hang" else SHOWN_VALUES]
    bags = failing + [bag for bag in ordered if not bag.fails][: SHOWN_VALUES + 2]
    runs = lab.run([bag.job for bag in bags], budget, setup, "show")
    if bags[0].visits > setup.most_visits and not study.subject.error.is_endless:
        runs[0] = lab.look_at(
            bags[0].job, setup, "show", {location: range(bags[0].visits)[-setup.most_visits :]}, budget
        )
    shown: dict[bool, list[list[str]]] = {True: [], False: []}
    for bag, run in zip(bags, runs, strict=True):
        rows = [row[1:] for row in run.rows.get(location, ()) if row[0] == str(bag.fails)]
        if bag.is_red and not rows and run.outcome != "not-run":
            return None
        shown[bag.fails] += [row for row in rows[-1:] if row not in shown[bag.fails]]

    def column(rows: list[list[str]], index: int) -> tuple[str, ...]:
        return tuple(row[index].replace("\0", "(not set)") for row in rows[:SHOWN_VALUES])

    return tuple(
        Contrast(text, column(shown[True], n), column(shown[False], n)) for n, text in enumerate(operands)
    )


def _boundary(condition: Condition, table: Table) -> Boundary | None:
    atom = next(
        (atom for atom in condition.atoms if atom.linear and atom.linear.comparison not in ("==", "!=")), None
    )
    if not atom or not atom.linear or len(condition.clauses) > 1:
        return None
    totals, true = atom.linear.total(table), condition.judge(table)[0]
    relevant = np.isfinite(totals) & (
        condition.without(atom).judge(table)[0] if len(condition.atoms) > 1 else table.is_row
    )
    if (totals == np.round(totals))[true & table.red_rows].all() and atom.linear.bound % 1 == 0:
        relevant &= totals == np.round(totals)
    sides = {"fail": relevant & true & table.failing_rows, "pass": relevant & ~true & table.passing_rows}
    bound = atom.linear.bound
    points = [
        (float(value), outcome)
        for outcome, rows in sides.items()
        for value in sorted(np.unique(totals[rows]), key=lambda value: abs(value - bound))[:BOUNDARY_POINTS]
    ]
    if len({outcome for _, outcome in points}) < 2:
        return None
    return Boundary(
        atom.linear.sum_text,
        tuple(
            Point(number_text(value), "fail" if outcome == "fail" else "pass")
            for value, outcome in sorted(points)
        ),
    )


def _state_trials(
    where: Localization, study: Study, condition: Condition, agreeing: Sequence[Bag], budget: Budget
) -> tuple[tuple[Trial, ...], int | None]:
    """A write under which the red test passes, assertions and all, and the nearest that fails."""
    lab, subject, inputs = study.lab, where.subject, study.inquiry.inputs
    writes = [
        (bag, bag.job.change)
        for bag in agreeing
        if bag.case == inputs.red
        and bag.job.change
        and len(bag.job.change.writes) == 1
        and bag.job.change.writes[0][0] in condition.text
    ]

    def gap(first: Change, second: Change) -> float:
        (term, value), (other_term, other) = first.writes[0], second.writes[0]
        try:
            return abs(float(value) - float(other)) if term == other_term else np.inf
        except ValueError:
            return 1e30 if term == other_term else np.inf

    failing = [change for bag, change in writes if bag.fails]
    passing = [change for bag, change in writes if not bag.fails]
    passing.sort(
        key=lambda change: (
            min((gap(change, other) for other in failing), default=np.inf),
            condition.text.find(change.writes[0][0]),
        )
    )
    setup = lab.prepare([Hook(study.candidate.location)], budget)
    runs = lab.run([Job(subject.case, change) for change in passing[:MOST_TRIALS]], budget, setup)
    saving = next((change for change, run in zip(passing, runs, strict=False) if run.outcome == "pass"), None)
    if not saving:
        return (), None
    trials = [Trial("set", *saving.writes[0], "pass")]
    nearest = min(failing, key=lambda change: gap(saving, change), default=None)
    if nearest and gap(saving, nearest) < np.inf:
        trials.append(Trial("set", *nearest.writes[0], "fail"))
    statement = where.sources.statement(saving.location)
    green = spread(subject.green_tests_at(statement), MOST_GREEN) if statement else []
    guarded = Change(saving.location, saving.writes, guard=condition.text)
    stay_green = green and lab.all_pass([(guarded, green)], setup, budget)[0]
    return tuple(trials), len(green) if stay_green else None


def _repeats_the_error(where: Localization, statement: Statement, condition: str) -> bool:
    """`key not in d`, just before `d[key]` raises a `KeyError`."""
    lookups = (node for node in statement.nodes if isinstance(node, ast.Subscript))
    missing = {ast.unparse(ast.Compare(node.slice, [ast.NotIn()], [node.value])) for node in lookups}
    return statement is where.site and "KeyError" in where.subject.error.bases and condition in missing


def explanation_of(
    where: Localization, study: Study, confirmed: bool, edit: Edit | None, with_trials: bool, budget: Budget
) -> Explanation | None:
    location, condition = study.candidate.location, final_condition(study)
    statement = where.sources.statement(location)
    if not condition or not statement or not study.fit:
        return None
    table = study.table()
    agreeing = [
        bag for bag, true in zip(table.bags, condition.condemns(table), strict=True) if bag.fails == true
    ]
    values = _contrasts(study, condition, agreeing, budget) if any(bag.is_red for bag in agreeing) else None
    if values is None:
        return None
    trials, stay_green = (
        _state_trials(where, study, condition, agreeing, budget) if with_trials else ((), None)
    )
    counts, printed = tally(condition, table), simplified(condition.text)
    advice = advise(where, statement, printed, values, edit)
    if _repeats_the_error(where, statement, printed) and not (advice.origin or advice.caller):
        confirmed = False
    # Atoms that only made-up states needed were dropped, so those states no longer count against it.
    counterexamples = (
        tally(condition, table, synthetic=False).wrong
        + tally(study.condition or condition, table, synthetic=True).wrong
    )
    invariants = [
        simplified(atom.text)
        for atom in study.fit.search.invariants()
        if atom.cost < DEAREST_INVARIANT
        and not set(atom.terms) <= set(condition.terms)
        and atom.judge(table)[0][table.passing_rows].all()
    ]
    return Explanation(
        location.file,
        location.line,
        location.at,
        statement.function.name,
        printed,
        "confirmed" if confirmed else "observed",
        experiments=sum(
            not bag.is_red and (bag.synthetic or bag.case.rewrite is not None or bag.case.example is not None)
            for bag in agreeing
        ),
        failing_runs=counts.caught,
        passing_runs=counts.cleared,
        counterexamples=counterexamples,
        values=values,
        trials=trials,
        stay_green=stay_green,
        always_held=tuple(invariants[:MOST_INVARIANTS]) if counts.cleared >= FEWEST_PASSING else (),
        boundary=_boundary(condition, table),
        advice=advice,
    )
