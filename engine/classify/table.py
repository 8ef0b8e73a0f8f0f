"""The states seen at one location, arranged so that a condition can be scored in a few integer operations.

A run visits a line many times, so a sample is a bag of rows: a passing run clears all of its rows, and
a failing run condemns at least one. Sets of rows are bits of an integer. Each bag is followed by a
spare bit, into which one addition carries exactly when the bag has any bit set.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from whyred.engine.classify.values import ERROR, Value, decode
from whyred.engine.runs import Case, Job, Row

Flags = NDArray[np.bool_]
Numbers = NDArray[np.float64]

# With all the states of a long loop, no two runs would be alike.
LAST_STATES = 3


@dataclass(frozen=True, eq=False)
class Bag:
    job: Job
    fails: bool
    rows: tuple[Row, ...]
    visits: int = 1
    is_red: bool = False
    is_unlabelled: bool = False
    """A variant of the red test that no oracle can judge."""
    first_seen: tuple[int, ...] = ()
    """For each row, the first visit that had it."""

    @property
    def case(self) -> Case:
        return self.job.case

    @property
    def synthetic(self) -> bool:
        """Whether the state was tampered with, so that perhaps no input leads to it."""
        return self.job.change is not None

    @cached_property
    def kind(self) -> frozenset[object]:
        """Equal for runs whose last states differ only in which texts and numbers they hold."""
        return frozenset(
            tuple((value.type, value.truth) for value in map(decode, row)) for row in self.rows[-LAST_STATES:]
        )


def bits(flags: Flags) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


class Column:
    def __init__(self, cells: Sequence[object]) -> None:
        # 1, 1.0 and True are equal as keys, but not as values.
        mixed = len(set(map(type, cells)) & {bool, int, float}) > 1
        keys = list(zip(map(type, cells), cells, strict=True)) if mixed else cells
        cell_of = dict(zip(keys, cells, strict=True))
        numbering = {key: number for number, key in enumerate(cell_of)}
        self.values = [decode(cell) for cell in cell_of.values()]
        self.codes = np.fromiter(map(numbering.__getitem__, keys), np.intp, len(cells))
        self._answers: dict[Callable[[Value], object], Flags] = {}

    def where(self, test: Callable[[Value], object]) -> Flags:
        # An atom and its negation ask the same.
        if test not in self._answers:
            self._answers[test] = np.fromiter(map(bool, map(test, self.values)), np.bool_, len(self.values))[
                self.codes
            ]
        return self._answers[test]

    def measure(self, read: Callable[[Value], int | float | None]) -> Numbers:
        return np.array([read(value) for value in self.values], np.float64)[self.codes]

    def among(self, rows: Flags) -> list[Value]:
        seen = np.bincount(self.codes[rows]).nonzero()[0].tolist()
        return [value for code in seen if (value := self.values[code]).type]

    @cached_property
    def defined(self) -> Flags:
        return self.where(lambda value: value.type)

    @cached_property
    def numbers(self) -> Numbers:
        return self.measure(lambda value: value.number)

    @cached_property
    def sizes(self) -> Numbers:
        return self.measure(lambda value: value.size)


class Table:
    def __init__(self, terms: Sequence[str], bags: Sequence[Bag]) -> None:
        self.bags = bags
        self._terms = {term: index for index, term in enumerate(terms)}
        spare = (ERROR,) * len(terms)
        self._cells = list(zip(*(row for bag in bags for row in (*bag.rows, spare)), strict=True))
        self._columns: dict[str, Column] = {}
        lengths = [len(bag.rows) + 1 for bag in bags]
        self.bag_of = np.repeat(np.arange(len(bags)), lengths)
        self.is_row = np.ones(sum(lengths), np.bool_)
        self.is_row[np.cumsum(lengths, dtype=np.intp) - 1] = False
        self.all_rows = bits(self.is_row)
        self.failing_rows = self.rows_of(lambda bag: bag.fails)
        self.passing_rows = self.rows_of(lambda bag: not bag.fails and not bag.is_unlabelled)
        self.red_rows = self.rows_of(lambda bag: bag.is_red)

    def __getitem__(self, term: str) -> Column:
        if term not in self._columns:
            self._columns[term] = Column(self._cells[self._terms[term]])
        return self._columns[term]

    def _in(self, chosen: Callable[[Bag], bool]) -> Flags:
        return np.array([chosen(bag) for bag in self.bags], np.bool_)[self.bag_of]

    def rows_of(self, chosen: Callable[[Bag], bool]) -> Flags:
        return self._in(chosen) & self.is_row

    def marks_of(self, chosen: Callable[[Bag], bool]) -> int:
        """The spare bits of these bags."""
        return bits(self._in(chosen) & ~self.is_row)

    def bags_with(self, rows: Flags) -> Flags:
        found = np.zeros(len(self.bags), np.bool_)
        found[self.bag_of[rows]] = True
        return found
