"""Evaluates an expression only as long as it changes nothing.

A profile function sees each call before it runs, and refuses those that could write.
"""

from __future__ import annotations

import collections
import dis
import functools
import gc
import os
import re
import sys
from types import CodeType, FrameType, GeneratorType, WrapperDescriptorType
from typing import Any, Callable

STORES = {"STORE_ATTR", "STORE_SUBSCR", "STORE_SLICE", "STORE_GLOBAL", "DELETE_ATTR", "DELETE_SUBSCR"}
MUTATORS = re.compile(
    r"(pop|append|extend|rotate|read|write|recv|send|heap|insort|put|get_nowait|acquire|release|wait).*"
    r"|.*update|add|clear|close|discard|flush|insert|move_to_end|remove|reverse|seek|setdefault|sort"
    r"|throw|truncate|next|print|input|open|exec|setattr|delattr|id|__(set|del|next|i[^nt]).*"
)
WORLDLY = {"posix", "time", "_random", "_socket", "_io", "io", "_thread", "select", "_sqlite3", "sqlite3"}
# These keep caches, which nobody can tell from no change. Our hooks do nothing while a term is read.
TRUSTED = re.compile(
    rf"(re|enum|abc|typing|calendar|fractions|decimal|sre_\w+|functools|numpy|{__package__}\.hooks)(\..*)?"
)
# A path never changes: what it stores are memos of its parts. Its calls to the system are still refused.
PATHLIB = os.path.join(os.path.dirname(os.__file__), "pathlib")
FILLABLE = (list, set, collections.deque)
RESUMABLE = 0x20 | 0x80 | 0x200
MOST_CALLS = 3000


class Impure(BaseException):
    pass


class _Fills(Impure):
    """It is about to change an object, which may be its own."""


@functools.cache
def _stores(code: CodeType) -> dict[int, set[str]] | None:
    """By line, the variables whose items or fields are written. None if it writes anything else."""
    # These write only to an object that nobody else has yet, or a memo of its hash.
    if code.co_name in ("__init__", "__new__", "__hash__") or code.co_filename.startswith(PATHLIB):
        return {}
    found: dict[int, set[str]] = {}
    instructions, starts, line = list(dis.get_instructions(code)), dict(dis.findlinestarts(code)), 0
    for index, instruction in enumerate(instructions):
        line = starts.get(instruction.offset) or line
        if instruction.opname == "STORE_DEREF" and instruction.argval in code.co_freevars:
            return None
        if instruction.opname in STORES:
            holder = _holder(instruction.opname, instructions[max(0, index - 2) : index])
            if not holder:
                return None
            found.setdefault(line, set()).add(holder)
    return found


def _holder(store: str, before: list[dis.Instruction]) -> str | None:
    """`x` for the plain forms `x.field = ...` and `x[key] = ...`."""
    pushed: list[str | None] = []
    for each in before:
        if each.opname.startswith("LOAD_FAST"):
            # From 3.13 on, one instruction may load two variables.
            pushed += each.argval if isinstance(each.argval, tuple) else [each.argval]
        else:
            pushed += [None] if each.opname in ("LOAD_CONST", "LOAD_SMALL_INT") else [None, None]
    depth = {"STORE_ATTR": 1, "STORE_SUBSCR": 2}.get(store)
    return pushed[-depth] if depth and len(pushed) >= depth else None


class _Newborn:
    """The objects made since it was. While the collector is off, they stay in its first generation."""

    def __init__(self) -> None:
        self._older = {id(each): each for each in gc.get_objects(0)}

    def __contains__(self, value: object) -> bool:
        return id(value) not in self._older and any(each is value for each in gc.get_objects(0))


def is_consumable(value: object) -> bool:
    """True of built-in iterators, and of mappings that grow when read: C code changes them unseen."""
    advance = getattr(type(value), "__next__", None)
    return isinstance(advance, WrapperDescriptorType) or isinstance(value, collections.defaultdict)


def call_purely(function: Callable[..., Any], *arguments: object) -> Any:
    """Call `function`; raise Impure before anything it does could be noticed later.

    It may fill lists and objects that it has made itself.
    """
    try:
        return _call(function, arguments, None)
    except _Fills:
        # Telling new objects from old is slow, and few calls need it. Nothing has changed so far.
        return _call(function, arguments, _Newborn)


def _call(function: Callable[..., Any], arguments: tuple[object, ...], census: type[_Newborn] | None) -> Any:
    calls = 0
    trusted_depth = 0
    started: set[int] = set()

    def require_own(value: object) -> None:
        if newborn is None:
            raise _Fills
        if value not in newborn:
            raise Impure

    def check_line(frame: FrameType, event: str, argument: object) -> Any:
        stores = None if trusted_depth else _stores(frame.f_code)
        holders = stores.get(frame.f_lineno, ()) if stores and event == "line" else ()
        for name in holders:
            require_own(frame.f_locals.get(name))
        return check_line if stores else None

    def profile(frame: FrameType, event: str, callee: Any) -> None:
        nonlocal calls, trusted_depth
        if event == "return" and trusted_depth:
            trusted_depth -= 1
        elif event == "call":
            calls += 1
            code = frame.f_code
            if trusted_depth or TRUSTED.fullmatch(str(frame.f_globals.get("__name__"))):
                trusted_depth += 1
            elif calls > MOST_CALLS or _stores(code) is None:
                raise Impure
            elif code.co_flags & RESUMABLE and id(frame) not in started:
                # Resuming a generator that was under way takes an item from its real consumer.
                if _has_yielded(frame):
                    raise Impure
                started.add(id(frame))
        elif event == "c_call" and not trusted_depth:
            owner = getattr(callee, "__self__", None)
            module = getattr(callee, "__module__", None) or type(owner).__module__
            if module in WORLDLY or callee.__name__ in ("now", "today"):
                raise Impure
            if callee is next:
                require_own(_advanced_generator(frame))
            elif MUTATORS.fullmatch(callee.__name__):
                if type(owner) not in FILLABLE:
                    raise Impure
                require_own(owner)

    collects, profiler, tracer = gc.isenabled(), sys.getprofile(), sys.gettrace()
    gc.disable()
    newborn = census() if census else None
    sys.settrace(check_line)
    sys.setprofile(profile)
    try:
        return function(*arguments)
    finally:
        sys.setprofile(profiler)
        sys.settrace(tracer)
        if collects:
            gc.enable()


def _advanced_generator(frame: FrameType) -> object:
    """The one in the plain form `next(name)`. Any other iterator may draw on older ones unseen."""
    so_far = [each for each in dis.get_instructions(frame.f_code) if each.offset <= frame.f_lasti]
    start = max((at for at, each in enumerate(so_far) if each.argval == "next"), default=len(so_far))
    given = [
        each for each in so_far[start + 1 :] if "CALL" not in each.opname and each.opname != "LOAD_CONST"
    ]
    value = (
        frame.f_locals.get(given[0].argval) if len(given) == 1 and "LOAD_FAST" in given[0].opname else None
    )
    if not isinstance(value, GeneratorType):
        raise Impure
    return value


def _has_yielded(frame: FrameType) -> bool:
    return frame.f_lasti > 0 and dis.opmap["YIELD_VALUE"] in frame.f_code.co_code[: frame.f_lasti + 1 : 2]
