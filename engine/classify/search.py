"""Searches for the conditions that explain the labels best for their length."""

import heapq
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from whyred.engine.classify.conditions import Atom, Condition
from whyred.engine.classify.table import Table, bits

BEAM = 8
MOST_ATOMS = 4
MOST_CLAUSES = 3
MOST_CANDIDATES = 900
CLAUSE_COST = 0.6
MAY_RAISE, RAISES = 0.25, 4.0
# What holds in nearly every variant of the red test describes how that test is written, not its bug.
INCIDENTAL = 1.2
LONGEST_CONDITION = 150


@dataclass(frozen=True)
class Weights:
    """What a mistake costs, in units of about one atom. Further mistakes cost less each."""

    false_alarm: float = 2.2
    miss: float = 1.6
    synthetic_false_alarm: float = 1.7
    synthetic_miss: float = 0.9
    """Tampering can break a run in ways that no input would."""
    share: float = 9.0
    """For getting all of a kind wrong, in proportion."""


EXACT_LABELS = Weights()
NOISY_LABELS = Weights(false_alarm=1.5, miss=1.0)
TWIN_LABELS = Weights(false_alarm=1.25, miss=1.6, synthetic_false_alarm=1.3)
"""A difference from the twin is certain, but a run may pass only because its effect stayed hidden."""


class _Candidate(NamedTuple):
    atom: Atom
    rows: int
    cost: float


class _Clause(NamedTuple):
    atoms: tuple[Atom, ...]
    rows: int
    cost: float


class Search:
    def __init__(self, table: Table, atoms: Iterable[Atom], weights: Weights) -> None:
        self._table = table
        self._all_rows = table.all_rows
        self._red = bits(table.red_rows)

        def kind(fails: bool, synthetic: bool, each: float, share: float) -> tuple[int, list[float]]:
            """The marks of such bags, and what it costs to get any number of them wrong."""
            marks = table.marks_of(
                lambda bag: (bag.fails, bag.synthetic) == (fails, synthetic) and not bag.is_unlabelled
            )
            total = marks.bit_count()
            return marks, [each * math.log2(1 + n) + share * n / max(total, 4) for n in range(total + 1)]

        unlabelled = table.marks_of(lambda bag: bag.is_unlabelled)
        count = unlabelled.bit_count()
        passing = [
            kind(False, False, weights.false_alarm, weights.share),
            kind(False, True, weights.synthetic_false_alarm, 3),
            (unlabelled, [INCIDENTAL * max(0, n / max(count, 8) - 0.85) / 0.15 for n in range(count + 1)]),
        ]
        failing = [
            kind(True, False, weights.miss, weights.share),
            kind(True, True, weights.synthetic_miss, 2),
        ]
        self._passing, self._failing = ([each for each in kinds if each[0]] for kinds in (passing, failing))
        self._candidates: dict[int, _Candidate] = {}
        for atom in atoms:
            self.add(atom)

    def add(self, atom: Atom) -> None:
        holds, defined = atom.judge(self._table)
        rows = bits(holds)
        # One that is true wherever it is defined tells states apart only by raising.
        if rows and rows != (domain := bits(defined)):
            undefined = 1 - domain.bit_count() / self._all_rows.bit_count()
            cost = atom.cost + (MAY_RAISE * (1 + 2 * undefined) if domain != self._all_rows else 0)
            if rows not in self._candidates or cost < self._candidates[rows].cost:
                self._candidates[rows] = _Candidate(atom, rows, cost)

    def mistakes(self, rows: int) -> tuple[float, float]:
        """The cost of the false alarms, and of the misses, of a condition that is true in these rows."""
        hit = rows + self._all_rows
        alarms = misses = 0.0
        for marks, costs in self._passing:
            alarms += costs[(hit & marks).bit_count()]
        for marks, costs in self._failing:
            misses += costs[-1 - (hit & marks).bit_count()]
        return alarms, misses

    def rate(self, condition: Condition) -> Condition:
        true, raises = condition.judge(self._table)
        rows, passing = bits(true), self._table.passing_rows
        loss = sum(self.mistakes(rows)) + condition.cost + CLAUSE_COST * (len(condition.clauses) - 1)
        # Passing states in which it cannot even be evaluated are poor evidence for it.
        loss += RAISES * float(raises[passing].mean()) if passing.any() else 0.0
        usable = rows & self._red and len(condition.text) <= LONGEST_CONDITION
        return replace(condition, loss=loss if usable else math.inf)

    def _conjunctions(
        self, anchor: int, covered: int, free: Sequence[Atom], depth: int
    ) -> list[tuple[float, float, _Clause]]:
        """Clauses that are true in some row of `anchor`, after the cost of their alarms and misses."""
        candidates = [
            each._replace(cost=0.05) if each.atom in free else each
            for each in self._candidates.values()
            if each.rows & anchor
        ]
        candidates = heapq.nsmallest(
            MOST_CANDIDATES,
            candidates,
            key=lambda each: each.cost + 0.4 * self.mistakes(each.rows | covered)[1],
        )
        beam = [_Clause((), self._all_rows, 0.0)]
        found: list[tuple[float, float, _Clause]] = []
        best = math.inf
        cheapest: dict[int, float] = {}
        for _ in range(depth):
            level = []
            for clause in beam:
                for atom, atom_rows, atom_cost in candidates:
                    cost = clause.cost + atom_cost
                    if cost > best + 1:
                        continue
                    rows = clause.rows & atom_rows
                    if rows & anchor and rows != clause.rows and cost < cheapest.get(rows, math.inf):
                        cheapest[rows] = cost
                        alarms, misses = self.mistakes(rows | covered)
                        best = min(best, cost + alarms + misses)
                        level.append((alarms, misses, _Clause((*clause.atoms, atom), rows, cost)))
            found += level
            # A further atom can only remove false alarms, so misses weigh more in choosing what to extend.
            growing = [entry for entry in level if entry[0] and entry[2].cost + entry[1] < best + 2]
            broad = heapq.nsmallest(
                BEAM, growing, key=lambda entry: entry[2].cost + 0.7 * entry[0] + 2 * entry[1]
            )
            narrow = heapq.nsmallest(
                BEAM // 2, growing, key=lambda entry: entry[2].cost + 1.5 * entry[0] + entry[1]
            )
            beam = list(dict.fromkeys(entry[2] for entry in (*broad, *narrow)))
        return found

    def _missed_rows(self, rows: int) -> int:
        """The rows of the failing bags that have none among `rows`."""
        table, hit = self._table, rows + self._all_rows
        start, missed = 0, 0
        for bag in table.bags:
            end = start + len(bag.rows)
            if bag.fails and not hit >> end & 1:
                missed |= (1 << end) - (1 << start)
            start = end + 1
        return missed

    def _extended(self, first: _Clause) -> Iterable[Condition]:
        """`first` with further clauses for the failing runs that it misses."""
        clauses, covered = [first.atoms], first.rows
        while len(clauses) < MOST_CLAUSES and (missed := self._missed_rows(covered)):
            options = self._conjunctions(missed, covered, first.atoms, min(MOST_ATOMS, len(first.atoms) + 1))
            if not options:
                return
            _, _, clause = min(options, key=lambda entry: entry[2].cost + 1.5 * entry[0] + entry[1])
            clauses.append(clause.atoms)
            covered |= clause.rows
            yield Condition(tuple(clauses))

    def conditions(self, count: int, thorough: bool = True) -> list[Condition]:
        """The best, then its rivals."""
        found = self._conjunctions(self._red, 0, (), MOST_ATOMS)
        best = heapq.nsmallest(2 * count, found, key=lambda entry: entry[2].cost + entry[0] + entry[1])
        conditions = [Condition((clause.atoms,)) for _, _, clause in best]
        if thorough and best and best[0][0] + best[0][1] > 1.5:
            _, _, precise = min(found, key=lambda entry: entry[2].cost + 2 * entry[0] + 0.6 * entry[1])
            conditions += self._extended(precise)
        rated = (self.rate(self._tidied(condition)) for condition in conditions)
        return sorted((each for each in rated if each.loss < math.inf), key=lambda each: each.loss)[:count]

    def _tidied(self, condition: Condition) -> Condition:
        """With its atoms in an order in which none raises, as far as there is one."""

        def undefined(atom: Atom) -> int:
            return int((self._table.is_row & ~atom.judge(self._table)[1]).sum())

        return replace(
            condition, clauses=tuple(tuple(sorted(clause, key=undefined)) for clause in condition.clauses)
        )

    def guarded(self, condition: Condition) -> Condition:
        """With a test in front, such as `x is not None`, if that keeps it from raising."""
        table = self._table
        holds, undefined = condition.judge(table)
        in_suite = table.rows_of(lambda bag: bag.is_red or not (bag.synthetic or bag.case.rewrite))
        # A few made-up inputs of the wrong type are no reason to lengthen it.
        if not undefined[in_suite].any() and undefined[table.is_row].mean() < 0.2:
            return condition
        true, raises = bits(holds), bits(undefined)
        roots = {term.partition(".")[0].partition("[")[0] for term in condition.terms}
        guards = [
            each
            for each in self._candidates.values()
            if raises
            and not each.rows & raises
            and not true & ~each.rows
            and each.cost < 1.7
            and each.cost == each.atom.cost
            and all(
                any(term in ours for ours in condition.terms) or term in roots for term in each.atom.terms
            )
        ]
        if not guards:
            return condition
        guard = min(guards, key=lambda each: each.cost).atom
        longer = replace(condition, clauses=tuple((guard, *clause) for clause in condition.clauses))
        return longer if len(longer.text) <= LONGEST_CONDITION else condition

    def invariants(self) -> list[Atom]:
        """What holds in every passing state and not in some state of the red run, plainest first."""
        passing = bits(self._table.passing_rows)
        kept = [
            each for each in self._candidates.values() if not passing & ~each.rows and self._red & ~each.rows
        ]
        return [each.atom for each in sorted(kept, key=lambda each: each.cost)]
