"""The single tests that a condition can be made of, given the values that were seen."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from whyred.engine.classify.conditions import Atom, Comparison, Feature, Linear, negated, number_text, operand
from whyred.engine.classify.table import Flags, Table
from whyred.engine.classify.thresholds import threshold_atoms
from whyred.engine.classify.values import Value
from whyred.engine.features import SECRET, Term, Vocabulary

MOST_PAIRED = 22
MOST_TEXTS = 4
LONGEST_QUOTE = 24
# Equality with a value that the source never mentions tends to name the failing input and no more.
OBSERVED_CONSTANT = 2.6
SHAPES: dict[str, Callable[[str], bool]] = {
    "isdigit": str.isdigit,
    "isalpha": str.isalpha,
    "isspace": str.isspace,
    "isupper": str.isupper,
    "islower": str.islower,
    "isascii": str.isascii,
}
Test = Callable[[Value], object]


def _any_value(value: Value) -> bool:
    return bool(value.type)


def _is_text(value: Value) -> bool:
    return value.text is not None


def _both_ways(
    term: Term,
    text: str,
    cost: float,
    test: Test,
    applies: Test = _any_value,
    witnesses: tuple[str, ...] = (),
    extra: float = 0.05,
) -> Iterator[Atom]:
    """An atom about one term, and its negation, which costs `extra` more."""

    def judge(table: Table, wanted: bool) -> tuple[Flags, Flags]:
        column = table[term.text]
        defined = column.defined if applies is _any_value else column.where(applies)
        return column.where(lambda value: applies(value) and bool(test(value)) == wanted), defined

    cost += term.cost
    yield Atom(text, cost, (term.text,), lambda table: judge(table, True), witnesses=witnesses)
    yield Atom(
        negated(text), cost + extra, (term.text,), lambda table: judge(table, False), witnesses=witnesses
    )


class AtomMaker:
    def __init__(
        self, table: Table, vocabulary: Vocabulary, bases: Mapping[str, Sequence[str]], few_failures: bool
    ) -> None:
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
        self._texts = {each for each in vocabulary.constants if isinstance(each, str)}
        self._varying = [term for term in vocabulary.terms if len(table[term.text].among(table.is_row)) > 1]

    def features(self) -> list[Feature]:
        """The numbers that differ between states, cheapest first."""
        found = []
        for term in self._varying:
            values = self._table[term.text].values
            if len({value.number for value in values if value.type != "bool"} - {None}) > 1:
                found.append(Feature(term.text, False, term.cost))
            if len({value.size for value in values} - {None}) > 1:
                found.append(Feature(term.text, True, term.cost + 0.25))
        return sorted(found, key=lambda feature: feature.cost)

    def atoms(self) -> Iterator[Atom]:
        table = self._table
        for term in self._varying:
            column = table[term.text]
            seen, failing = (
                column.among(table.is_row),
                [*column.among(table.red_rows), *column.among(table.failing_rows)],
            )
            yield from self._about_kind(term, seen)
            yield from self._about_elements(term, seen)
            yield from self._about_number(term, seen, column.among(table.red_rows))
            yield from self._about_text(term, seen, list(dict.fromkeys(filter(_is_text, failing))))
        features = self.features()
        for feature in features:
            yield from threshold_atoms(table, feature, self.constants)
        yield from self._between_numbers(features)
        yield from self._between_texts()

    def _class_atoms(self, names: set[str]) -> Iterator[tuple[str, Callable[[str], bool], float]]:
        """For the classes that tell these types apart: a test of `{}`, its meaning for a type name, and its cost."""
        classes = dict.fromkeys(base for name in sorted(names) for base in self._bases.get(name, [name]))
        for name in list(classes)[:16]:
            if name in self._vocabulary.classes:
                yield (
                    f"isinstance({{}}, {self._vocabulary.classes[name]})",
                    lambda own, name=name: name in self._bases.get(own, [own]),
                    1.0,
                )  # type: ignore[misc]
            elif name in names and name != "NoneType":
                yield f"type({{}}).__name__ == {name!r}", lambda own, name=name: own == name, 1.5  # type: ignore[misc]

    def _about_kind(self, term: Term, seen: list[Value]) -> Iterator[Atom]:
        types = {value.type for value in seen}
        if "NoneType" in types:
            yield from _both_ways(
                term,
                f"{operand(term.text)} is None",
                0.9,
                lambda value: value.type == "NoneType",
                witnesses=("None",),
            )
        if {value.truth for value in seen} >= {True, False}:
            plain = types <= {"bool"}
            numeric = any(value.number is not None for value in seen) and not plain
            yield from _both_ways(
                term,
                term.text,
                0.85 if plain else 1.15 if numeric else 1.0,
                lambda value: value.truth,
                lambda value: value.truth is not None,
                ("True", "False") if plain else (),
            )
        if len(types - {"NoneType"}) > 1:
            for text, holds, cost in self._class_atoms(types):
                yield from _both_ways(
                    term,
                    text.format(term.text),
                    cost,
                    lambda value, holds=holds: holds(value.type),
                    extra=0.15,
                )  # type: ignore[misc]

    def _about_elements(self, term: Term, seen: list[Value]) -> Iterator[Atom]:
        types = {name for value in seen for name in value.elements or ()}
        if len(types) < 2:
            return

        def listed(value: Value) -> bool:
            return value.elements is not None

        if "NoneType" in types:
            yield from _both_ways(
                term,
                f"None in {operand(term.text)}",
                1.1,
                lambda value: "NoneType" in (value.elements or ()),
                listed,
            )
        for text, holds, cost in self._class_atoms(types):
            for quantifier in (any, all):
                said = f"{quantifier.__name__}({text.format('item')} for item in {operand(term.text)})"
                yield from _both_ways(
                    term,
                    said,
                    cost + 0.5,
                    lambda value, q=quantifier, holds=holds: q(map(holds, value.elements)),
                    listed,
                )  # type: ignore[misc]

    def _about_number(self, term: Term, seen: list[Value], red: list[Value]) -> Iterator[Atom]:
        numbers = [value.number for value in seen if value.number is not None and value.type != "bool"]
        if not numbers:
            return

        def is_number(value: Value) -> bool:
            return value.number is not None

        name = operand(term.text, "sum")
        if any(number != number for number in numbers):
            yield from _both_ways(
                term,
                f"math.isnan({term.text})",
                1.0,
                lambda value: value.number != value.number,
                is_number,
                ("float('nan')",),
            )
        if any(abs(number) == np.inf for number in numbers):
            yield from _both_ways(
                term,
                f"math.isinf({term.text})",
                1.1,
                lambda value: abs(value.number or 0) == np.inf,
                is_number,
            )
        divisor = 2 if all(isinstance(number, int) for number in numbers) else 1
        yield from _both_ways(
            term,
            f"{name} % {divisor} == 0",
            2.2,
            lambda value: (value.number or 0) % divisor == 0,
            is_number,
            extra=-0.3,
        )
        for value in red[:2]:
            if value.number is not None and abs(value.number) < 1e15 and value.type != "bool" and value.number * 4 % 1 == 0:
                cost = OBSERVED_CONSTANT if value.number not in self.constants else 1.2
                if cost < OBSERVED_CONSTANT or not self._few_failures:
                    yield Atom.comparing(
                        Linear(((Feature(term.text, False, term.cost), 1),), "==", float(value.number)), cost
                    )
        if not any(value.type == "bool" for value in seen) and len(set(numbers)) == 1:
            # The only number among other kinds of value, as in None or 0.
            if numbers[0] in self.constants:
                yield from _both_ways(
                    term,
                    f"{operand(term.text)} == {number_text(numbers[0])}",
                    1.05,
                    lambda value: value.number == numbers[0],
                )

    def _about_text(self, term: Term, seen: list[Value], failing: list[Value]) -> Iterator[Atom]:
        texts = [value.text or "" for value in failing]
        quotable = self._vocabulary.quotes_values and not SECRET.search(term.text)
        name, receiver = operand(term.text), operand(term.text, "atom")
        known = [value.text for value in seen if value.text in self._texts]
        observed = texts[:MOST_TEXTS] if quotable and not self._few_failures else []
        for text in dict.fromkeys([*known, *observed]):
            if text is not None and len(text) <= LONGEST_QUOTE:
                cost = 1.05 if text in self._texts else OBSERVED_CONSTANT
                yield from _both_ways(
                    term,
                    f"{name} == {text!r}",
                    cost,
                    lambda value, text=text: value.text == text,
                    witnesses=(repr(text),),
                    extra=0.3,
                )  # type: ignore[misc]
        if not texts:
            return
        if quotable and 1 < len(texts) <= MOST_TEXTS and max(map(len, texts)) <= LONGEST_QUOTE:
            cost = (1.4 if self._texts.issuperset(texts) else OBSERVED_CONSTANT) + 0.1 * len(texts)
            yield from _both_ways(
                term, f"{name} in {tuple(sorted(texts))!r}", cost, lambda value: value.text in texts, extra=9
            )
        for method, shape in SHAPES.items():
            yield from _both_ways(
                term, f"{receiver}.{method}()", 1.6, lambda value, shape=shape: shape(value.text), _is_text
            )  # type: ignore[misc]
        yield from _both_ways(
            term,
            f"{name} != {receiver}.strip()",
            1.7,
            lambda value: value.text != (value.text or "").strip(),
            _is_text,
        )
        sample = texts[0]
        marks = [mark for mark in dict.fromkeys(sample) if not mark.isalnum()][:6] if quotable else []
        pieces = [
            *marks,
            *sorted(text for text in self._texts if text and text in sample and len(text) <= LONGEST_QUOTE)[
                :6
            ],
        ]
        for piece in dict.fromkeys(pieces):
            cost = 1.25 if piece in self._texts else 1.45
            yield from _both_ways(
                term,
                f"{piece!r} in {name}",
                cost,
                lambda value, piece=piece: piece in value.text,
                _is_text,
                extra=0.3,
            )  # type: ignore[misc]
            for method in ("startswith", "endswith"):
                if getattr(sample, method)(piece):
                    yield from _both_ways(
                        term,
                        f"{receiver}.{method}({piece!r})",
                        cost + 0.1,
                        lambda value, m=method, piece=piece: getattr(value.text, m)(piece),
                        _is_text,
                        extra=0.3,
                    )  # type: ignore[misc]

    def _between_numbers(self, features: list[Feature]) -> Iterator[Atom]:
        table = self._table
        # A limit that never changed in these runs can still be one side of a comparison.
        steady = [
            Feature(term.text, False, term.cost + 0.1)
            for term in self._vocabulary.terms
            if term not in self._varying
            and any(value.number is not None and value.type != "bool" for value in table[term.text].values)
        ]
        paired = [
            feature
            for feature in (*features, *steady[:6])
            if not np.isnan(feature.read(table)[table.red_rows]).all()
        ]
        comparisons: tuple[Comparison, ...] = ("<", ">", "<=", ">=", "==", "!=")
        for first, second in itertools.combinations(
            sorted(paired, key=lambda each: each.cost)[:MOST_PAIRED], 2
        ):
            for comparison in comparisons:
                yield Atom.comparing(
                    Linear(((first, 1), (second, -1)), comparison, 0.0),
                    1.25 + 0.15 * (comparison in ("==", "!=")),
                )

    def _between_texts(self) -> Iterator[Atom]:
        table = self._table
        texts = [term for term in self._varying if any(map(_is_text, table[term.text].among(table.red_rows)))]
        for first, second in itertools.combinations(texts[:8], 2):
            for wanted, sign in ((True, "=="), (False, "!=")):
                names = (first.text, second.text)

                def judge(
                    table: Table, names: tuple[str, str] = names, wanted: bool = wanted
                ) -> tuple[Flags, Flags]:
                    ours, theirs = (
                        np.array([value.text for value in table[name].values], object)[table[name].codes]
                        for name in names
                    )
                    defined = (
                        table[names[0]].defined
                        & table[names[1]].defined
                        & (table[names[0]].where(_is_text) | table[names[1]].where(_is_text))
                    )
                    return ((ours == theirs) == wanted) & defined, defined

                yield Atom(
                    f"{operand(first.text)} {sign} {operand(second.text)}",
                    1.5 + first.cost + second.cost,
                    names,
                    judge,
                )
