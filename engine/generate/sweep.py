"""Takes each part of a failing input through its kind, to find failing inputs that are unlike it.

Random changes mostly stay near the input, so a condition learned from them names one character
where a whole class fails, or one number where all above it do.
"""

import ast
import copy
import itertools
from collections.abc import Iterable, Iterator
from typing import TypeVar

from whyred.engine.generate.literals import tokens
from whyred.engine.generate.mutate import Slot, is_display, is_literal, variable_slots, with_each
from whyred.engine.project.source import expression, parse

LETTERS = ("a", "Z", "7", "é", "xyz")
DIGITS = ("0", "1", "9", "10", "59", "100", "007", "123456", "x")
BLANKS = ("\t", "\n", " ", "  ", "\r\n", "\xa0", "")
MARKS = tuple(".,-_/:;+*#%&=?!@$|\\'\"(<[{ aé")
OTHER_KINDS: tuple[object, ...] = (None, 0, "", "a", 2, 1.5, True, (), [1], (1, 2), {}, b"a")
OTHER_HOLDERS = ("{'a': 1}", "{1}", "[1]", "(1,)", "'a'", "2")
# In a long text, shrinking has not singled out what matters.
MOST_PARTS = 12

T = TypeVar("T")


def in_turn(groups: Iterable[Iterable[T]]) -> Iterator[T]:
    """The first of each, then the second of each, so that stopping early leaves out no group."""
    waiting = [iter(group) for group in groups]
    while waiting:
        taken = [(group, list(itertools.islice(group, 1))) for group in waiting]
        waiting = [group for group, first in taken if first]
        yield from (item for _, first in taken for item in first)


def _numbers(value: float) -> Iterator[object]:
    sizes = (value * 10, value // 10, value * 1000, 3, 17, 255, 10**6 + 1, 10**12 + 7)
    remainders = (value + step for step in (2, 3, 4, 5, 10, -2, -3))
    odd_ones = (-value, value + 0.5, 0.25, -1, float(value) if isinstance(value, int) else int(value))
    return in_turn([sizes, remainders, odd_ones])


def _with_other_part(parts: list[str], index: int) -> Iterator[str]:
    part = parts[index]
    kind = DIGITS if part.isdigit() else BLANKS if part.isspace() else LETTERS if part.isalpha() else MARKS
    for other in in_turn([kind, (part * 2, part.swapcase(), part * 5)]):
        yield "".join([*parts[:index], other, *parts[index + 1 :]])


def _texts(text: str) -> Iterator[str]:
    parts = tokens(text)
    moved = ("a" + text, text + "a", text * 2, " " + text, text + " ", text + "\n", "1" + text, text + "1")
    turned = ("".join(parts[cut:] + parts[:cut]) for cut in range(1, min(len(parts), 4)))
    indexes = range(0, len(parts), 1 + len(parts) // MOST_PARTS)
    return in_turn([moved, turned, *(_with_other_part(parts, index) for index in indexes)])


def _values(value: object, kinds_first: bool) -> Iterator[object]:
    own: Iterable[object] = ()
    if isinstance(value, str):
        own = _texts(value)
    elif isinstance(value, bytes):
        own = (text.encode("latin-1", "replace") for text in _texts(value.decode("latin-1")))
    elif isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e200:
        own = _numbers(value)
    others = (each for each in OTHER_KINDS if type(each) is not type(value))
    return in_turn([others, own]) if kinds_first else itertools.chain(own, others)


def _replacements(slot: Slot, kinds_first: bool) -> Iterator[ast.expr]:
    node = slot.node
    if is_literal(node) and not isinstance(slot.parent, ast.JoinedStr):
        yield from (expression(repr(value)) for value in _values(ast.literal_eval(node), kinds_first))
    elif is_display(node):
        if kinds_first:
            yield from map(expression, OTHER_HOLDERS)
        for items in (node.elts * 2, node.elts[:1], node.elts[::-1], node.elts * 3, node.elts * 7):
            (other := copy.copy(node)).elts = items
            yield other
        yield (ast.Tuple if isinstance(node, ast.List) else ast.List)(node.elts, ast.Load())


def sweep(source: str, inputs_only: bool, kinds_first: bool = False) -> Iterator[str]:
    """`source` with one part changed at a time. With `kinds_first`, other types do not wait until the end."""
    function = parse(source).body[0]
    slots = variable_slots(function, inputs_only)
    return in_turn(with_each(function, slot, _replacements(slot, kinds_first)) for slot in slots)
