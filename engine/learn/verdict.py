"""How far a study's condition can be believed, and the form in which it is shown."""

import ast
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whyred.engine.classify.conditions import Atom, Condition, negated
from whyred.engine.classify.fit import Tally, tally
from whyred.engine.classify.table import Table
from whyred.engine.generate.template import steps_of
from whyred.engine.learn.authored import CREDIBLE, is_authored, is_quoted
from whyred.engine.learn.clauses import Support, supports
from whyred.engine.learn.incidental import is_incidental
from whyred.engine.learn.prospects import has_few_tests
from whyred.engine.learn.study import RICH_DATA, Study
from whyred.engine.project.source import expression
from whyred.engine.report import Place, Unconditional
from whyred.engine.runs import Case, Job

# In units of about one atom: beyond these, a good fit is more likely chance than insight.
LONGEST_CONFIRMED, LONGEST_GUESS = 5.5, 4.6
SEVERAL_FAILURES = 8
ON_EACH_SIDE = 3
# These lie between the conditions that predicted unseen inputs and those that did not, in the corpus's
# sets other than the blind one.
NEAR_MISSES_IF_QUOTED, NEAR_MISSES, NEAR_MISSES_IF_ADDED = 2, 3, 8
LEAST_PRECISION, LEAST_FOR_A_GUESS = 0.95, 0.97
# A run can take the wrong branch and still end well. That says little against the change's own test.
LEAST_IF_AUTHORED = 0.85
# A rival that is wrong for fewer of the runs than this has not been told apart from the condition.
UNDECIDED = 0.01
# With made-up states and garbage that a twin accepts counted too.
LEAST_OF_ALL = 0.9
# Two values are the red test's and one more, which any number of rules fit.
DISTINCT_VALUES = 3
# Conditions for a wrong value that cleared fewer runs than this, for each that they caught, named an odd
# input that happened to pass, and did not predict unseen inputs.
FRINGE = 0.06
# Challenges breed most from the inputs that a condition gets wrong. Those that stay this rare among the
# passing ones are no class that it overlooks: a later step has hidden the wrong value.
RARELY_HIDDEN = 0.02
# One test of the empty input is a habit. Several make it a case that the code is meant for.
REAL_EMPTIES = 2
# A guard that clears fewer of the variants only echoes the red input.
CLEARED_SHARE = 0.1


def _has_untested_constant(study: Study, condition: Condition) -> bool:
    """A constant from the data can be pinned down only by writing values next to it."""
    return not study.takes_writes and any(atom.is_fitted for atom in condition.atoms)


def _has_loose_bound(study: Study, condition: Condition) -> bool:
    """Whether a bound from the data is only some round number in the gap between failing and passing."""
    table = study.table()
    for atom in condition.atoms:
        if (
            atom.is_fitted
            and (linear := atom.linear)
            and len(linear.weights) == 1
            and " == " not in atom.text
        ):
            (holds, defined), values = atom.judge(table), linear.total(table)
            sides = holds & table.failing_rows, defined & ~holds & table.passing_rows
            gap = sum(np.abs(values[rows] - linear.bound).min(initial=np.inf) for rows in sides)
            if gap > 1:
                return True
    return False


def _names_a_value(condition: Condition) -> bool:
    return any(atom.is_fitted and " == " in atom.text for atom in condition.atoms)


def _is_a_point(atom: Atom) -> bool:
    """An equality of numbers, whether the learner made it or an edit's two versions part there."""
    match expression(atom.text):
        case ast.Compare(ops=[ast.Eq()], comparators=[ast.Constant(value=int() | float())]):
            return not atom.is_fitted
    return bool(atom.linear and atom.linear.comparison == "==" and not atom.is_fitted)


def _is_used_there(study: Study, atom: Atom) -> bool:
    statement = study.statement
    nodes = statement.nodes if statement else []
    return {ast.unparse(node) for node in nodes if isinstance(node, ast.expr)}.issuperset(atom.terms)


def _is_the_branch(study: Study, condition: Condition) -> bool:
    """Whether it is the very test that the statement makes."""
    statement = study.statement
    test = getattr(statement.node, "test", None) if statement else None
    return test is not None and ast.unparse(test) in (condition.text, negated(condition.text))


def _turns_off_to_the_crash(study: Study, condition: Condition) -> bool:
    """Whether it is the test of a branch to an accident, at a line that no green test runs."""
    statement, site = study.statement, study.inquiry.sources.site_of(study.subject.error)
    if not statement or not site or isinstance(site.node, ast.Raise | ast.Assert):
        return False
    is_untested = statement.node in site.parents and not study.subject.green_tests_at(site)
    return is_untested and _is_the_branch(study, condition)


def _writes_bear_it_out(condition: Condition, table: Table) -> bool:
    counts = tally(condition, table, synthetic=True)
    return min(counts.precision, counts.recall) >= CREDIBLE


def is_credible(study: Study) -> bool:
    """Whether the condition fits the runs well enough to be taken seriously."""
    condition, inquiry = study.condition, study.inquiry
    # One magic value can be a cause. Beside other tests, it is a description of the failing input.
    if not condition or (_names_a_value(condition) and len(condition.atoms) > 1):
        return False
    if inquiry.tactics.is_guess and (
        condition.cost > LONGEST_GUESS or _has_untested_constant(study, condition)
    ):
        return False
    table = study.table()
    natural, synthetic = tally(condition, table, synthetic=False), tally(condition, table, synthetic=True)
    has_contrast = natural.cleared + synthetic.cleared > 0
    # Writes that it mispredicts show that it is no cause, and only many real failures outweigh that.
    tested = natural.caught >= RICH_DATA or _writes_bear_it_out(condition, table)
    return (
        has_contrast
        and tested
        and natural.precision >= inquiry.tactics.least_precision
        and natural.recall >= CREDIBLE
    )


def _supports(study: Study, condition: Condition) -> list[Support]:
    table = study.table()
    if not _writes_bear_it_out(condition, table):
        table = study.table([bag for bag in table.bags if not bag.synthetic])
    return list(supports(condition, table, study.vocabulary.point.terms))


def _is_written(study: Study, atom: Atom) -> bool:
    """Whether the change's author wrote it, which is evidence beside that of the runs."""
    return {term.text for term in study.vocabulary.terms if term.in_change}.issuperset(atom.terms)


def _held_for_fewer(study: Study, support: Support, values: int) -> bool:
    # "Any but these" claims something of all other texts, whoever wrote it.
    node = expression(support.atom.text)
    is_open = isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.NotIn)
    is_counted = support.is_mere_presence or is_open or not _is_written(study, support.atom)
    return is_counted and support.values is not None and support.values < values


def _each_clause_is_shown(study: Study, condition: Condition) -> bool:
    found = _supports(study, condition)
    # Tests of one value's type are one test, of a tuple of types.
    tests = {each.atom.terms if "isinstance(" in each.atom.text else each.atom for each in found}
    for each in found:
        # A test that the learner added to mend a few runs is mostly a stand-in for another.
        is_added = len(tests) > 1 and not _is_written(study, each.atom)
        fewest = NEAR_MISSES_IF_ADDED if is_added else NEAR_MISSES
        if each.near_misses < (NEAR_MISSES_IF_QUOTED if is_quoted(each.atom, study.vocabulary) else fewest):
            return False
        if _held_for_fewer(study, each, DISTINCT_VALUES):
            return False
    # That it fails for all but the empty input is no condition, unless real tests have that input.
    return not all(each.is_mere_presence and each.real_near_misses < REAL_EMPTIES for each in found)


def _misses_an_input(study: Study, condition: Condition) -> bool:
    """Whether a plausible input fails though the condition is false."""
    table = study.table([bag for bag in study.bags.values() if bag.fails and not bag.synthetic])
    missed = (bag for bag, true in zip(table.bags, condition.condemns(table), strict=True) if not true)
    inputs = study.inquiry.inputs
    return any(inputs.is_plausible(bag.case) for bag in missed)


def _has_false_alarm(study: Study, condition: Condition, natural: Tally) -> bool:
    """That a variant passes counts only if its steps can show the fault, as they do in a failing variant."""
    if natural.false_alarms <= RARELY_HIDDEN * natural.cleared and natural.precision >= LEAST_PRECISION:
        return False
    table = study.table([bag for bag in study.bags.values() if not bag.synthetic])
    verdicts = zip(table.bags, condition.condemns(table), strict=True)
    alarms = [bag.case.rewrite for bag, true in verdicts if true and not bag.fails]
    failing = (bag.case.rewrite for bag in table.bags if bag.fails and alarms)
    telling = {steps_of(each.source) for each in failing if each}
    return any(not each or steps_of(each.source) in telling for each in alarms)


def _is_confounded(study: Study, condition: Condition) -> bool:
    """Whether a condition on other values fits the same runs, so that neither was shown to be the cause."""
    # The change was shown to be the cause, so what it computes is no coincidence.
    if all(_is_written(study, atom) for atom in condition.atoms):
        return False
    table = study.table()
    limit = tally(condition, table).wrong + UNDECIDED * len(table.bags)
    rivals = study.fit.conditions[1:] if study.fit else ()
    return any(not {*each.terms} & {*condition.terms} and tally(each, table).wrong < limit for each in rivals)


def _is_too_narrow(study: Study, condition: Condition, natural: Tally) -> bool:
    """Whether a written state failed unforeseen. Far from a crash, a write has its own ways to cause it."""
    is_outweighed = (
        study.subject.crashes
        and not study.candidate.last_visit_only
        and not natural.wrong
        and min(natural.caught, natural.cleared) >= RICH_DATA
    )
    return not is_outweighed and tally(condition, study.table(), synthetic=True).missed > 0


def _tells_a_fringe(study: Study, natural: Tally) -> bool:
    """Where nearly all that comes by gives a wrong value, what they have in common was never varied."""
    is_rich = natural.caught >= RICH_DATA and not study.subject.crashes
    return is_rich and (natural.cleared < FRINGE * natural.caught or natural.cleared < natural.false_alarms)


def _fits(study: Study, condition: Condition, challenge: Tally) -> bool:
    table = study.table()
    natural = tally(condition, table, synthetic=False)
    in_suite = study.table([bag for bag in table.bags if bag.job == Job(Case(bag.case.test))])
    # A green test outweighs any number of variants.
    of_the_suite = tally(condition, in_suite)
    if of_the_suite.false_alarms:
        return False
    # Variants keep the fault of the red input. Among them, any fork on its way looks like the cause.
    is_only_the_way = study.precedes_a_dead_end and not study.tactics.has_twin
    if not of_the_suite.cleared and (is_only_the_way or _tells_a_fringe(study, natural)):
        return False
    if is_authored(condition, study.vocabulary):
        return natural.missed <= 1 and min(natural.recall, natural.precision) >= LEAST_IF_AUTHORED
    if min(natural.recall, tally(condition, table).precision, challenge.precision) < LEAST_OF_ALL:
        return False
    if _is_too_narrow(study, condition, natural):
        return False
    if study.tactics.is_guess:
        return natural.precision >= LEAST_FOR_A_GUESS
    # One that it misses stands for a class that was hardly tried. But a slow run can look like a hang.
    is_excused = study.subject.symptom == "hang" and natural.missed == 1
    if not is_excused and _misses_an_input(study, condition):
        return False
    if study.subject.crashes:
        return natural.precision >= LEAST_PRECISION
    return not (_has_false_alarm(study, condition, natural) or _is_confounded(study, condition))


def _was_challenged(study: Study, condition: Condition, challenge: Tally) -> bool:
    """A slow test has few variants. Where all were used up before, the condition must be beyond suspicion."""
    is_plain = len(condition.atoms) == 1 and not condition.atoms[0].is_fitted and not study.overturned
    has_fresh_runs = challenge.caught + challenge.cleared >= ON_EACH_SIDE
    return has_fresh_runs or is_plain or is_authored(condition, study.vocabulary)


def is_confirmed(study: Study) -> bool:
    """Experiments on both sides of each clause came out as it predicts, and fresh ones did not refute it."""
    condition, challenge = study.condition, study.challenge
    if not condition or not challenge or not is_credible(study):
        return False
    if study.only_leads_there and not (
        is_authored(condition, study.vocabulary) or _is_the_branch(study, condition)
    ):
        return False
    if condition.cost > LONGEST_CONFIRMED or not has_few_tests(condition, study.vocabulary):
        return False
    if study.lacks_near_misses() and not (
        is_authored(condition, study.vocabulary) or _turns_off_to_the_crash(study, condition)
    ):
        return False
    everything = tally(condition, study.table())
    # An equality with one of the source's constants may have just the one input.
    is_point = all(map(_is_a_point, condition.atoms))
    fewest = 1 if is_point and everything.cleared >= RICH_DATA else ON_EACH_SIDE
    return (
        everything.caught >= fewest
        and _was_challenged(study, condition, challenge)
        and not _has_loose_bound(study, condition)
        and _fits(study, condition, challenge)
        and not _has_untested_constant(study, condition)
        and _each_clause_is_shown(study, condition)
        and not is_incidental(study, condition)
    )


def is_worth_showing(study: Study) -> bool:
    """A long condition, or one made of values from the data, may merely describe the failing inputs."""
    condition = study.condition
    if not condition or not is_credible(study):
        return False
    far_fetched = (
        sum(atom.is_fitted for atom in condition.atoms) > 1
        or _names_a_value(condition)
        or condition.cost > LONGEST_CONFIRMED
        # However many runs have that one text, they are one observation.
        or any(_held_for_fewer(study, each, 2) for each in _supports(study, condition))
    )
    return not far_fetched or is_confirmed(study)


def is_accurate(study: Study) -> bool:
    """Whether it is good enough to stop looking elsewhere."""
    natural = tally(study.condition, study.table(), synthetic=False) if study.condition else Tally()
    close = natural.caught >= SEVERAL_FAILURES and min(natural.precision, natural.recall) >= LEAST_OF_ALL
    return is_confirmed(study) or (close and is_credible(study))


def unconditional(studies: Sequence[Study]) -> Unconditional | None:
    """The crash's line, or the change's, if varied runs came there and none passed."""
    for study in studies:
        inquiry, location = study.inquiry, study.candidate.location
        statement, subject = study.statement, study.subject
        at_the_change = study is studies[0] and inquiry.tactics.has_twin and not subject.crashes
        if not statement or not (study.candidate.last_visit_only or at_the_change) or not study.all_fail:
            continue
        others = [bag for bag in study.bags.values() if bag.rows and not bag.is_red]
        # That a `raise` never lets a run through is no news.
        is_news = not isinstance(statement.node, ast.Raise) and not subject.green_tests_at(statement)
        # A crash in a lambda outside the functions is watched only at its call, which is not at fault.
        is_there = at_the_change or inquiry.sources.site_of(subject.error)
        if is_news and is_there and len({bag.rows for bag in others}) >= SEVERAL_FAILURES:
            place = Place(location.file, location.line, statement.function.name)
            return Unconditional(place, len(others), bool(subject.group.green))
    return None


def is_to_the_point(study: Study) -> bool:
    """For a rescue that needs a guard, where the labels only echo that guard.

    The condition must concern what the statement works on, and some variants must fall on each side.
    """
    condition = study.condition
    variants = [bag for bag in study.bags.values() if bag.case.rewrite and bag.rows]
    if not condition or not any(
        atom.terms == ("__return__",) or _is_used_there(study, atom) for atom in condition.atoms
    ):
        return False
    counts = tally(condition, study.table(variants))
    return len(variants) <= 1 or (
        counts.caught >= ON_EACH_SIDE and counts.cleared >= len(variants) * CLEARED_SHARE
    )


def final_condition(study: Study) -> Condition | None:
    """Without the parts that matter only in made-up states, and safe to evaluate."""
    condition = study.condition
    if not condition or not study.fit:
        return None
    natural = study.table([bag for bag in study.bags.values() if not bag.synthetic])
    if len(natural.bags) >= RICH_DATA:
        for clause in reversed(condition.clauses[1:]):
            shorter = replace(condition, clauses=tuple(each for each in condition.clauses if each != clause))
            condition = shorter if tally(shorter, natural) == tally(condition, natural) else condition
        for atom in condition.atoms if len(condition.clauses) == 1 else ():
            holds, defined = atom.judge(natural)
            is_written = _is_used_there(study, atom) or _is_written(study, atom)
            if len(condition.atoms) > 1 and (holds == defined).all() and not is_written:
                condition = condition.without(atom)
    return study.fit.search.guarded(condition)
