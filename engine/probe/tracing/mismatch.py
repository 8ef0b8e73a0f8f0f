"""The two values that a failed assertion compared, and the first parts of them that differ."""

from __future__ import annotations

import contextlib
import itertools
import sys
import traceback
from collections.abc import Sequence
from typing import Any

from .recorder import outline

# Of two long texts, this much is kept before and after the place where they part.
BEFORE, AFTER = 20, 200
DEEPEST = 8
CONTAINERS = (dict, list, tuple, set)
UNITTEST_OPERANDS = (("first", "second"), ("member", "container"), ("expr1", "expr2"))


def silence_assertions(compared: list[object]) -> None:
    """To describe a failed assertion pytest calls the project's __repr__, which would look suspicious."""

    def note_operands(*arguments: Any) -> str:
        compared[:] = arguments[-1]
        return "?"

    rewrite = vars(sys.modules["_pytest.assertion.rewrite"])
    rewrite.update(_saferepr=lambda value: "?", _call_reprcompare=note_operands)


def _whole(value: object) -> str:
    return outline(value, fields=True)


def _parts(left: Any, right: Any, depth: int = 0) -> tuple[str, str]:
    """Written as they stand in an outline. One is empty if only the other side has such a part."""
    if any(type(left) is type(right) is kind for kind in (str, bytes)):
        shared = itertools.takewhile(lambda pair: pair[0] == pair[1], zip(left, right))
        start = max(0, sum(1 for _ in shared) - BEFORE)
        quote = 1 + (type(left) is bytes)
        return repr(left[start : start + AFTER])[quote:-1], repr(right[start : start + AFTER])[quote:-1]
    kind: Any = next(
        (each for each in CONTAINERS if isinstance(left, each) and isinstance(right, each)), None
    )
    if not kind or depth == DEEPEST:
        return _whole(left), _whole(right)
    ours, theirs = ({_whole(item): item for item in kind.__iter__(side)} for side in (left, right))
    if ours.keys() != theirs.keys() and (kind in (dict, set) or kind.__len__(left) != kind.__len__(right)):
        return min(ours.keys() - theirs.keys(), default=""), min(theirs.keys() - ours.keys(), default="")
    if kind is dict:
        pairs = [(kind.get(left, ours[key]), kind.get(right, theirs[key])) for key in ours]
    else:
        pairs = list(zip(kind.__iter__(left), kind.__iter__(right)))
    for one, other in pairs:
        if _whole(one) != _whole(other):
            return _parts(one, other, depth + 1)
    return _whole(left), _whole(right)


def _unittest_operands(error: BaseException) -> Sequence[object]:
    for frame, _ in traceback.walk_tb(error.__traceback__):
        for names in UNITTEST_OPERANDS:
            if "__unittest" in frame.f_globals and set(names) <= frame.f_locals.keys():
                return [frame.f_locals[name] for name in names]
    return ()


def describe(error: BaseException, compared: Sequence[object]) -> list[list[str]]:
    """For the left side and the right, its outline and its part. `compared` is what pytest last compared."""
    # Subclasses of the containers can do anything.
    with contextlib.suppress(Exception):
        left, right = (_unittest_operands(error) or compared)[:2]
        return [list(side) for side in zip((_whole(left), _whole(right)), _parts(left, right))]
    return []
