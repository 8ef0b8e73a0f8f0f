"""Reduces a value to the few facts that conditions are made of, without running the project's code.

None, booleans, numbers and short strings stand for themselves. Anything else becomes a NUL followed by
the JSON of [type name, length, truth, scalar value, element type names], with null where unknown.
"""

from __future__ import annotations

import collections
import decimal
import fractions
import functools
import itertools
import json
import pathlib
import re
import reprlib
from types import WrapperDescriptorType
from typing import Any, Callable

from ..spelling import as_users

ERROR = "\0"
IMPURE = "\0impure"
# No test of a longer text can be judged. Inputs that tests spell out, even doubled, mostly fit.
LONGEST_TEXT = 1000
MOST_ELEMENTS = 64
# Looking into the objects in a list is slow. Beyond these, their reprs have to do.
OPENED_ITEMS = 500
LARGEST_INTEGER = 1 << 1000
SEQUENCES = (list, tuple, set, frozenset, collections.deque)
ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")

bases: dict[str, list[str]] = {}
"""For each type name used so far, the names of its base classes."""
_digesters: dict[type, Callable[[Any], object]] = {}


@functools.lru_cache(maxsize=4096, typed=True)
def _described(*facts: object) -> str:
    return "\0" + json.dumps(facts)


def _native(kind: type, method: str) -> bool:
    return isinstance(getattr(kind, method, None), WrapperDescriptorType)


def _name(kind: type) -> str:
    if kind.__name__ not in bases:
        bases[kind.__name__] = [base.__name__ for base in kind.__mro__[:-1]]
    return kind.__name__


def _scalar_reader(kind: type) -> Callable[[Any], object] | None:
    if issubclass(kind, str):
        return lambda value: str.__str__(value) if str.__len__(value) <= LONGEST_TEXT else None
    if issubclass(kind, int):
        return lambda value: int.__int__(value) if int.bit_length(value) <= 1000 else None
    if issubclass(kind, (float, decimal.Decimal, fractions.Fraction)):
        return float
    if kind.__module__ == "numpy" and re.match("u?int|float|bool", kind.__name__):
        return lambda value: value.item() if kind.__name__ != "float128" else None
    return None


def _digester(kind: type) -> Callable[[Any], object]:
    name = _name(kind)
    sized = _native(kind, "__len__")
    plain_truth = not hasattr(kind, "__bool__") and (sized or not hasattr(kind, "__len__"))
    has_truth = plain_truth or (_native(kind, "__bool__") and name != "ndarray")
    scalar = _scalar_reader(kind)
    iterable = issubclass(kind, SEQUENCES) and _native(kind, "__iter__")
    if plain_truth and not sized and not scalar:
        constant = _described(name, None, True, None, None)
        return lambda value: constant

    def describe(value: Any) -> object:
        try:
            elements = None
            if iterable and sized and len(value) <= MOST_ELEMENTS:
                elements = tuple(sorted(map(_name, set(map(type, value)))))
            size = len(value) if sized else None
            truth = bool(value) if has_truth else None
            return _described(name, size, truth, scalar(value) if scalar else None, elements)
        except (TypeError, ValueError, OverflowError):
            return _described(name, None, None, None, None)

    return describe


def digest(value: Any) -> object:
    kind = type(value)
    if (
        value is None
        or kind is bool
        or kind is float
        or (kind is int and -LARGEST_INTEGER < value < LARGEST_INTEGER)
        or (kind is str and len(value) <= LONGEST_TEXT and value[:1] != "\0")
    ):
        return value
    if kind not in _digesters:
        _digesters[kind] = _digester(kind)
    return _digesters[kind](value)


class _Short(reprlib.Repr):
    def repr_str(self, text: str, level: int) -> str:
        return super().repr_str(as_users(text), level)

    def repr_instance(self, value: object, level: int) -> str:
        if isinstance(value, pathlib.PurePath):
            value = type(value)(as_users(str(value)))
        if isinstance(value, memoryview):
            value = value[: self.maxother].tobytes()
        return super().repr_instance(value, level)


_short = _Short()
_short.maxstring = _short.maxother = 60
_short.maxlevel = 2


def show(value: object) -> str:
    """A short repr for people."""
    try:
        return as_users(ADDRESS.sub("", _short.repr(value)))[:100]
    except Exception:
        return f"<{type(value).__name__}>"


def fingerprint(value: object, depth: int = 3) -> str:
    """Text that is equal for equal results, also between two versions of the project."""
    try:
        if isinstance(value, (list, tuple)) and depth:
            first = (fingerprint(item, depth - 1) for item in itertools.islice(value, OPENED_ITEMS))
            return f"[{','.join(first)}]{fingerprint(list(itertools.islice(value, OPENED_ITEMS, None)), 0)}"
        if type(value) is dict and depth:
            return fingerprint(list(value), 0) + fingerprint(list(value.values()), depth)
        if type(value).__repr__ is object.__repr__ and hasattr(value, "__dict__") and depth:
            return type(value).__name__ + fingerprint(sorted(vars(value).items()), depth - 1)
        return as_users(ADDRESS.sub("", repr(value)))
    except Exception:
        return type(value).__name__
