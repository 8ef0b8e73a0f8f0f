"""Atoms about strings: what they equal, what they contain, and their shape."""

import itertools
import re
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from whyred.engine.classify.conditions import Atom, operand
from whyred.engine.classify.table import Flags, Table
from whyred.engine.classify.unary import both_ways
from whyred.engine.classify.values import Value
from whyred.engine.classify.vocabulary import Term, Vocabulary

MOST_TEXTS = 4
MOST_PIECES = 6
MOST_PAIRED = 8
LONGEST_QUOTE = 24
# Equality with a value that the source never mentions tends to name the failing input and no more.
OBSERVED_CONSTANT = 2.6
SHAPES = ("isdigit", "isalpha", "isspace", "isupper", "islower", "isascii")
SECRET = re.compile(r"(?i)passw|secret|credential|(api|access|private|auth)_?(key|token)")


def _is_text(value: Value) -> bool:
    return value.text is not None


def _answers(method: str, arguments: tuple[str, ...], value: Value) -> object:
    return value.text is not None and getattr(value.text, method)(*arguments)


def _is_among(texts: Sequence[str], value: Value) -> bool:
    return value.text in texts


def _compare(first: str, second: str, wanted: bool, table: Table) -> tuple[Flags, Flags]:
    ours, theirs = table[first], table[second]
    texts = [np.array([value.text for value in each.values], object)[each.codes] for each in (ours, theirs)]
    defined = ours.defined & theirs.defined & (ours.where(_is_text) | theirs.where(_is_text))
    return ((texts[0] == texts[1]) == wanted) & defined, defined


class TextAtoms:
    def __init__(self, table: Table, vocabulary: Vocabulary, few_failures: bool) -> None:
        self._table = table
        self._quotes_values = vocabulary.quotes_values
        self._few_failures = few_failures
        self._in_source = {
            each for each in vocabulary.constants if isinstance(each, str) and len(each) <= LONGEST_QUOTE
        }

    def atoms(self, terms: Sequence[Term]) -> Iterator[Atom]:
        table = self._table
        for term in terms:
            column = table[term.text]
            failing = (*column.among(table.red_rows), *column.among(table.failing_rows))
            texts = list(dict.fromkeys(value.text for value in failing if value.text is not None))
            quotable = self._quotes_values and not SECRET.search(term.text)
            yield from self._equalities(term, texts if quotable and not self._few_failures else [])
            if texts:
                yield from self._shapes(term, texts[0], quotable)
        in_red = [term for term in terms if any(map(_is_text, table[term.text].among(table.red_rows)))]
        for first, second in itertools.combinations(in_red[:MOST_PAIRED], 2):
            for wanted, sign in ((True, "=="), (False, "!=")):
                text, names = (
                    f"{operand(first.text)} {sign} {operand(second.text)}",
                    (first.text, second.text),
                )
                yield Atom(text, 1.5 + first.cost + second.cost, names, partial(_compare, *names, wanted))

    def _equalities(self, term: Term, failing: list[str]) -> Iterator[Atom]:
        name = operand(term.text)
        known = [value.text for value in self._table[term.text].values if value.text in self._in_source]
        for text in dict.fromkeys([*known, *failing[:MOST_TEXTS]]):
            if text is not None and len(text) <= LONGEST_QUOTE:
                cost = 1.05 if text in self._in_source else OBSERVED_CONSTANT
                yield from both_ways(
                    term,
                    f"{name} == {text!r}",
                    cost,
                    partial(_is_among, [text]),
                    witnesses=(repr(text),),
                    extra=0.3,
                    is_fitted=text not in self._in_source,
                )
        if 1 < len(failing) <= MOST_TEXTS and self._in_source.issuperset(failing):
            yield from both_ways(
                term,
                f"{name} in {tuple(sorted(failing))!r}",
                1.4 + 0.1 * len(failing),
                partial(_is_among, failing),
            )

    def _shapes(self, term: Term, sample: str, quotable: bool) -> Iterator[Atom]:
        name, receiver = operand(term.text), operand(term.text, "atom")
        doubt = 0.3 * self._few_failures
        for method in SHAPES:
            yield from both_ways(
                term, f"{receiver}.{method}()", 1.6 + doubt, partial(_answers, method, ()), _is_text
            )
        yield from both_ways(
            term,
            f"{name} != {receiver}.strip()",
            1.7,
            lambda value: value.text != (value.text or "").strip(),
            _is_text,
        )
        marks = [mark for mark in dict.fromkeys(sample) if not mark.isalnum() and quotable]
        quoted = sorted(text for text in self._in_source if text and text in sample)
        for piece in dict.fromkeys([*marks[:MOST_PIECES], *quoted[:MOST_PIECES]]):
            cost = 1.25 if piece in self._in_source else 1.45 + doubt
            yield from both_ways(
                term,
                f"{piece!r} in {name}",
                cost,
                partial(_answers, "__contains__", (piece,)),
                _is_text,
                extra=0.3,
            )
            for method in ("startswith", "endswith"):
                if getattr(sample, method)(piece):
                    test = partial(_answers, method, (piece,))
                    yield from both_ways(
                        term, f"{receiver}.{method}({piece!r})", cost + 0.1, test, _is_text, extra=0.3
                    )
