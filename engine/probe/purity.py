"""Evaluates an expression only as long as it changes nothing.

A profile function sees each call before it runs, and refuses those that could write.
"""

from __future__ import annotations

import collections
import dis
import functools
import re
import sys
from types import CodeType, FrameType, WrapperDescriptorType
from typing import Any, Callable

STORES = {"STORE_ATTR", "STORE_SUBSCR", "STORE_SLICE", "STORE_GLOBAL", "DELETE_ATTR", "DELETE_SUBSCR"}
MUTATORS = re.compile(
    r"(pop|append|extend|rotate|read|write|recv|send|heap|insort|put|get_nowait|acquire|release|wait).*"
    r"|.*update|add|clear|close|discard|flush|insert|move_to_end|remove|reverse|seek|setdefault|sort"
    r"|throw|truncate|next|print|input|open|exec|setattr|delattr|id|__(set|del|next|i[^nt]).*"
)
WORLDLY = {"posix", "time", "_random", "_socket", "_io", "io", "_thread", "select", "_sqlite3", "sqlite3"}
# These keep caches, which nobody can tell from no change.
TRUSTED = re.compile(r"(re|enum|abc|typing|calendar|fractions|decimal|sre_\w+|functools|numpy)(\..*)?")
RESUMABLE = 0x20 | 0x80 | 0x200
MOST_CALLS = 3000


class Impure(BaseException):
    pass


@functools.cache
def _writes(code: CodeType) -> bool:
    # These write only to an object that nobody else has yet, or a memo of its hash.
    if code.co_name in ("__init__", "__new__", "__hash__"):
        return False
    return any(
        instruction.opname in STORES
        or (instruction.opname == "STORE_DEREF" and instruction.argval in code.co_freevars)
        for instruction in dis.get_instructions(code)
    )


def is_consumable(value: object) -> bool:
    """True of built-in iterators, and of mappings that grow when read: C code changes them unseen."""
    advance = getattr(type(value), "__next__", None)
    return isinstance(advance, WrapperDescriptorType) or isinstance(value, collections.defaultdict)


def call_purely(function: Callable[..., Any], *arguments: object) -> Any:
    """Call `function`; raise Impure before anything it does could be noticed later."""
    calls = 0
    trusted_depth = 0
    started: set[int] = set()

    def profile(frame: FrameType, event: str, callee: Any) -> None:
        nonlocal calls, trusted_depth
        if event == "return" and trusted_depth:
            trusted_depth -= 1
        elif event == "call":
            calls += 1
            code = frame.f_code
            if trusted_depth or TRUSTED.fullmatch(str(frame.f_globals.get("__name__"))):
                trusted_depth += 1
            elif calls > MOST_CALLS or _writes(code):
                raise Impure
            elif code.co_flags & RESUMABLE and id(frame) not in started:
                # Resuming a generator that was under way takes an item from its real consumer.
                if _has_yielded(frame):
                    raise Impure
                started.add(id(frame))
        elif event == "c_call" and not trusted_depth:
            owner = getattr(callee, "__self__", None)
            module = getattr(callee, "__module__", None) or type(owner).__module__
            if (
                module in WORLDLY
                or MUTATORS.fullmatch(callee.__name__)
                or callee.__name__ in ("now", "today")
            ):
                raise Impure

    previous = sys.getprofile()
    sys.setprofile(profile)
    try:
        return function(*arguments)
    finally:
        sys.setprofile(previous)


def _has_yielded(frame: FrameType) -> bool:
    return frame.f_lasti > 0 and dis.opmap["YIELD_VALUE"] in frame.f_code.co_code[: frame.f_lasti + 1 : 2]
