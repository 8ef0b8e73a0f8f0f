"""The single tests that a condition can be made of, given the values that were seen."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from whyred.engine.classify.conditions import Atom, Comparison, Feature, Linear, number_text, operand
from whyred.engine.classify.table import Table
from whyred.engine.classify.texts import OBSERVED_CONSTANT, TextAtoms
from whyred.engine.classify.thresholds import threshold_atoms
from whyred.engine.classify.unary import both_ways
from whyred.engine.classify.values import Value
from whyred.engine.classify.vocabulary import Term, Vocabulary

MOST_PAIRED = 22
MOST_CLASSES = 16
TypeTest = Callable[[str], bool]


def _is_number(value: Value) -> bool:
    return value.number is not None and value.type != "bool"


def _has_type(test: TypeTest, value: Value) -> bool:
    return test(value.type)


def _has_elements(quantifier: Callable[[Iterable[bool]], bool], test: TypeTest, value: Value) -> bool:
    return quantifier(map(test, value.elements or ()))


def _is_listed(value: Value) -> bool:
    return value.elements is not None


class AtomMaker:
    def __init__(
        self, table: Table, vocabulary: Vocabulary, bases: Mapping[str, Sequence[str]], few_failures: bool
    ) -> None:
        """With `few_failures`, the values that the failing runs happen to have are no evidence."""
        self._table = table
        self._vocabulary = vocabulary
        self._bases = {"bool": ["bool", "int"], **bases}
        self._few_failures = few_failures
        numbers = [
            float(each)
            for each in vocabulary.constants
            if isinstance(each, int | float) and abs(each) < 1e300
        ]
        self.constants = list(dict.fromkeys([0.0, 1.0, *numbers, -1.0]))
        self._varying = [term for term in vocabulary.terms if len(table[term.text].among(table.is_row)) > 1]

    def features(self) -> list[Feature]:
        """The numbers that differ between states, cheapest first."""
        found = []
        for term in self._varying:
            values = self._table[term.text].values
            if len({value.number for value in values if _is_number(value)}) > 1:
                found.append(Feature(term.text, False, term.cost))
            if len({value.size for value in values} - {None}) > 1:
                found.append(Feature(term.text, True, term.cost + 0.25))
        return sorted(found, key=lambda feature: feature.cost)

    def atoms(self) -> Iterator[Atom]:
        table = self._table
        for term in self._varying:
            seen = table[term.text].among(table.is_row)
            yield from self._about_kind(term, seen)
            yield from self._about_elements(term, seen)
            yield from self._about_number(term, [value.number or 0 for value in seen if _is_number(value)])
        yield from TextAtoms(table, self._vocabulary, self._few_failures).atoms(self._varying)
        features = self.features()
        for feature in features:
            yield from threshold_atoms(table, feature, self.constants, partial(self._unrelated, feature.term))
        yield from self._between_numbers(features)

    def _unrelated(self, term: str, other: str | float) -> float:
        """The extra cost of comparing things that no statement of the function mentions together."""
        if other in (0, 1, -1) or self._vocabulary.together(term, other):
            return 0.0
        return 0.8 if self._few_failures else 0.45

    def _derives_from(self, base: str, name: str) -> bool:
        return base in self._bases.get(name, [name])

    def _class_tests(self, names: set[str]) -> Iterator[tuple[str, TypeTest, float]]:
        """For each class that may tell these types apart: a test of `{}`, its meaning, and its cost."""
        classes = dict.fromkeys(base for name in sorted(names) for base in self._bases.get(name, [name]))
        doubt = 0.3 * self._few_failures
        for name in list(classes)[:MOST_CLASSES]:
            if spelled := self._vocabulary.classes.get(name):
                yield f"isinstance({{}}, {spelled})", partial(self._derives_from, name), 1.0 + doubt
            elif name in names and name != "NoneType":
                yield f"type({{}}).__name__ == {name!r}", name.__eq__, 1.5 + doubt

    def _about_kind(self, term: Term, seen: list[Value]) -> Iterator[Atom]:
        types = {value.type for value in seen}
        if "NoneType" in types:
            is_none = partial(_has_type, "NoneType".__eq__)
            yield from both_ways(term, f"{operand(term.text)} is None", 0.9, is_none, witnesses=("None",))
        if {value.truth for value in seen} >= {True, False}:
            # Of a number, people write `== 0`.
            cost = (
                0.85
                if types == {"bool"}
                else 1.3
                if any(map(_is_number, self._table[term.text].among(self._table.red_rows)))
                else 1.0
            )
            witnesses = ("True", "False") if types == {"bool"} else ()
            yield from both_ways(
                term,
                term.text,
                cost,
                lambda value: value.truth,
                lambda value: value.truth is not None,
                witnesses,
            )
        if len(types - {"NoneType"}) > 1:
            for text, test, cost in self._class_tests(types):
                yield from both_ways(term, text.format(term.text), cost, partial(_has_type, test), extra=0.15)

    def _about_elements(self, term: Term, seen: list[Value]) -> Iterator[Atom]:
        types = {name for value in seen for name in value.elements or ()}
        if len(types) < 2:
            return
        if "NoneType" in types:
            holds_none = partial(_has_elements, any, "NoneType".__eq__)
            yield from both_ways(term, f"None in {operand(term.text)}", 1.1, holds_none, _is_listed)
        for (text, test, cost), quantifier in itertools.product(self._class_tests(types), (any, all)):
            said = f"{quantifier.__name__}({text.format('item')} for item in {operand(term.text)})"
            yield from both_ways(term, said, cost + 0.5, partial(_has_elements, quantifier, test), _is_listed)

    def _about_number(self, term: Term, numbers: list[int | float]) -> Iterator[Atom]:
        if not numbers:
            return
        if any(map(math.isnan, numbers)):
            yield from both_ways(
                term,
                f"math.isnan({term.text})",
                0.9,
                lambda value: math.isnan(value.number or 0),
                _is_number,
                ("float('nan')",),
            )
        if any(map(math.isinf, numbers)):
            yield from both_ways(
                term, f"math.isinf({term.text})", 1.1, lambda value: math.isinf(value.number or 0), _is_number
            )
        divisor = 2 if all(isinstance(number, int) for number in numbers) else 1
        divisible = f"{operand(term.text, 'sum')} % {divisor} == 0"
        yield from both_ways(
            term,
            divisible,
            2.2,
            lambda value: (value.number or 0) % divisor == 0,
            _is_number,
            extra=-0.3,
            is_fitted=True,
        )
        if len(set(numbers)) == 1 and numbers[0] in self.constants:
            # The only number among other kinds of value, as in None or 0.
            equal = f"{operand(term.text)} == {number_text(numbers[0])}"
            yield from both_ways(term, equal, 1.05, lambda value: value.number == numbers[0])
        feature = Feature(term.text, False, term.cost)
        for value in self._table[term.text].among(self._table.red_rows)[:2]:
            number, in_source = value.number or 0, value.number in self.constants
            if (
                _is_number(value)
                and abs(number) < 1e15
                and number % 1 == 0
                and (in_source or not self._few_failures)
            ):
                yield Atom.comparing(
                    Linear(((feature, 1),), "==", float(number)),
                    1.2 + self._unrelated(term.text, number) if in_source else OBSERVED_CONSTANT,
                    not in_source,
                )

    def _between_numbers(self, features: list[Feature]) -> Iterator[Atom]:
        table = self._table
        # A limit that never changed in these runs can still be one side of a comparison.
        steady = [
            Feature(term.text, False, term.cost + 0.1)
            for term in self._vocabulary.terms
            if term not in self._varying and any(map(_is_number, table[term.text].values))
        ]
        in_red = [
            each for each in (*features, *steady[:6]) if not np.isnan(each.read(table)[table.red_rows]).all()
        ]
        comparisons: tuple[Comparison, ...] = ("<", ">", "<=", ">=", "==", "!=")
        for first, second in itertools.combinations(
            sorted(in_red, key=lambda each: each.cost)[:MOST_PAIRED], 2
        ):
            unrelated = self._unrelated(first.term, second.term)
            for comparison in comparisons:
                cost = unrelated + (1.4 if comparison in ("==", "!=") else 1.25)
                yield Atom.comparing(Linear(((first, 1), (second, -1)), comparison, 0.0), cost)
