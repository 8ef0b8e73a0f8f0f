"""Atoms about one term, made from a test of its value."""

from collections.abc import Callable, Iterator
from functools import partial

from whyred.engine.classify.conditions import Atom, negated
from whyred.engine.classify.table import Flags, Table
from whyred.engine.classify.values import Value
from whyred.engine.classify.vocabulary import Term

Test = Callable[[Value], object]


def both_ways(
    term: Term,
    text: str,
    cost: float,
    test: Test,
    applies: Test | None = None,
    witnesses: tuple[str, ...] = (),
    extra: float = 0.05,
    is_fitted: bool = False,
) -> Iterator[Atom]:
    """The atom and its negation, which costs `extra` more. Outside `applies`, neither is defined."""

    def judge(table: Table, wanted: bool) -> tuple[Flags, Flags]:
        column = table[term.text]
        defined = column.where(applies) if applies else column.defined
        return (column.where(test) == wanted) & defined, defined

    cost += term.cost
    for wanted, said, price in ((True, text, cost), (False, negated(text), cost + extra)):
        yield Atom(said, price, (term.text,), partial(judge, wanted=wanted), None, witnesses, is_fitted)
