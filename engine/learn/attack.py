"""Attacks each clause of a condition with inputs that differ from a known one in just what it speaks of."""

import itertools
from collections.abc import Iterator, Sequence

from whyred.engine.classify.conditions import Condition
from whyred.engine.classify.table import Flags, Table
from whyred.engine.generate.inputs import Inputs, Variants
from whyred.engine.generate.sweep import in_turn
from whyred.engine.learn.clauses import read_by
from whyred.engine.runs import Case, spread

HOSTS, VALUES = 3, 8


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
