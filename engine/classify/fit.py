"""Fits conditions to a table with both learners, and counts how one fares."""

import itertools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import astuple, dataclass

from whyred.engine.classify.atoms import AtomMaker
from whyred.engine.classify.conditions import Condition, Feature
from whyred.engine.classify.halfspaces import linear_conditions
from whyred.engine.classify.search import Search, Weights
from whyred.engine.classify.table import Table
from whyred.engine.classify.vocabulary import Vocabulary

RIVALS = 5
LINEAR_RIVALS = 4


@dataclass(frozen=True)
class Tally:
    caught: int = 0
    missed: int = 0
    cleared: int = 0
    false_alarms: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(ours + theirs for ours, theirs in zip(astuple(self), astuple(other), strict=True)))

    @property
    def wrong(self) -> int:
        return self.missed + self.false_alarms

    @property
    def precision(self) -> float:
        return self.caught / (self.caught + self.false_alarms) if self.false_alarms else 1.0

    @property
    def recall(self) -> float:
        return self.caught / (self.caught + self.missed) if self.missed else 1.0


def tally(condition: Condition, table: Table, synthetic: bool | None = None) -> Tally:
    verdicts = zip(table.bags, condition.condemns(table), strict=True) if table.bags else ()
    pairs = [
        (bag.fails, bool(true))
        for bag, true in verdicts
        if synthetic in (None, bag.synthetic) and not bag.is_unlabelled
    ]
    return Tally(
        *(pairs.count(pair) for pair in ((True, True), (True, False), (False, False), (False, True)))
    )


class Fit:
    def __init__(
        self,
        table: Table,
        vocabulary: Vocabulary,
        bases: Mapping[str, Sequence[str]],
        weights: Weights,
        thorough: bool,
        one_real_failure: bool = False,
    ) -> None:
        self.table = table
        few_failures = sum(bag.fails and not bag.synthetic for bag in table.bags) < 3 and not any(
            bag.synthetic for bag in table.bags
        )
        self._maker = AtomMaker(table, vocabulary, bases, few_failures or one_real_failure)
        self._atoms = list(self._maker.atoms())
        self.search = Search(table, self._atoms, weights)
        self.conditions = self.search.conditions(RIVALS, thorough)

    @property
    def features(self) -> list[Feature]:
        return self._maker.features()

    def alone(self, texts: Collection[str]) -> list[Condition]:
        """The atoms with these texts, each as a condition, best first."""
        rated = (self.search.rate(Condition(((atom,),))) for atom in self._atoms if atom.text in texts)
        return sorted((each for each in rated if each.loss < float("inf")), key=lambda each: each.loss)

    def needs_half_spaces(self) -> bool:
        """Several bounds on numbers, or a poor fit, suggest a slanted boundary."""
        if not self.conditions:
            return True
        best = self.conditions[0]
        bounds = [atom for atom in best.atoms if atom.linear]
        arbitrary = any(atom.is_fitted for atom in bounds)
        return (len(bounds) > 1 and arbitrary) or (bool(bounds) and tally(best, self.table).wrong > 0)

    def add_half_spaces(self, features: Sequence[Feature], most_combined: int) -> None:
        found = linear_conditions(self.table, features, most_combined, self._maker.constants)
        rated = [self.search.rate(condition) for condition in itertools.islice(found, LINEAR_RIVALS)]
        rivals = (each for each in (*self.conditions, *rated) if each.loss < float("inf"))
        self.conditions = sorted(rivals, key=lambda each: each.loss)[:RIVALS]
