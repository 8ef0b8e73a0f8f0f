"""Attacks each clause of a condition with inputs that differ from a known one in just what it speaks of."""

import itertools
import random
from collections import Counter
from collections.abc import Iterator, Sequence

from whyred.engine.classify.conditions import Condition
from whyred.engine.classify.table import Flags, Table
from whyred.engine.generate.inputs import Inputs, Variants
from whyred.engine.generate.sweep import in_turn
from whyred.engine.learn.clauses import read_by
from whyred.engine.runs import Case, spread

HOSTS, VALUES = 3, 8
PARENTS = 200
# The variety of failing inputs keeps a condition from being too narrow, which is its commoner fault.
FAILING_SHARE = 0.6
# Cases that the condition gets wrong have the most to teach.
IF_MISJUDGED = 4


def parents_against(condition: Condition, table: Table, rng: random.Random) -> list[Case]:
    """Cases to breed from. Each kind of state has an equal share, however many runs it has."""
    verdicts = zip(table.bags, condition.condemns(table), strict=True)
    judged = {bag: true for bag, true in verdicts if bag.rows and bag.case.rewrite and not bag.synthetic}
    alike = Counter((bag.fails, bag.kind) for bag in judged)
    kinds = Counter(fails for fails, _ in alike)
    weights = [
        (FAILING_SHARE if bag.fails else 1 - FAILING_SHARE)
        * (1 if bag.fails == true else IF_MISJUDGED)
        / (kinds[bag.fails] * alike[bag.fails, bag.kind])
        for bag, true in judged.items()
    ]
    return rng.choices([bag.case for bag in judged], weights, k=PARENTS) if judged else []


def _exchanges(table: Table, term: str, hosts: Flags, others: Flags) -> Iterator[tuple[Case, str, str]]:
    """A run of `hosts`, the term's value in it, and a value that the term has in `others`."""
    column = table[term]
    rows = {table.bag_of[row]: row for row in hosts.nonzero()[0]}
    variants = [row for bag, row in rows.items() if table.bags[bag].job.case.rewrite]
    # The suite's own values are the likeliest to mean something.
    in_suite = table.rows_of(lambda bag: not bag.case.rewrite)
    values = dict.fromkeys(each.source for each in (*column.among(others & in_suite), *column.among(others)))
    for new, row in itertools.product(itertools.islice(values, VALUES), spread(variants, HOSTS)):
        old = column.values[column.codes[row]].source
        if old and new and old != new:
            yield table.bags[table.bag_of[row]].job.case, old, new


def attacks(
    inputs: Inputs, condition: Condition, table: Table, terms: Sequence[str], count: int
) -> list[Case]:
    """Failing inputs with a passing run's value in place of their own, and the other way round."""
    if not isinstance(inputs, Variants):
        return []
    natural = table.rows_of(lambda bag: not bag.synthetic)
    condemned, cleared = (
        condition.judge(table)[0] & table.failing_rows & natural,
        table.passing_rows & natural,
    )
    exchanges = in_turn(
        _exchanges(table, term, *sides)
        for term in dict.fromkeys(term for atom in condition.atoms for term in read_by(atom, terms))
        for sides in ((condemned, cleared), (cleared, condemned))
    )
    return inputs.exchanged(count, exchanges)
