"""Compiles the engine's expressions for use in a frame of the project's code."""

from __future__ import annotations

import ast
import ctypes
import functools
import inspect
import math
import sys
import time
import types
from collections.abc import Sequence
from typing import Any, Callable

from .digest import ERROR, IMPURE
from .purity import Impure, call_purely, is_consumable

SLOWEST_TERM = 0.05
_cpu_clock = time.thread_time
_locals_to_fast: Any = getattr(ctypes.pythonapi, "PyFrame_LocalsToFast", None)
SAFE_WITH_CONSUMABLES = {"isinstance", "type", "len", "bool", "callable", "hasattr"}


def _parse(expression: str, owner: str | None) -> ast.expr:
    """Parse with private names mangled, as inside the class `owner`."""
    tree = ast.parse(expression, mode="eval").body
    if owner and "__" in expression:
        for node in ast.walk(tree):
            if (
                isinstance(node, ast.Attribute)
                and node.attr.startswith("__")
                and not node.attr.endswith("__")
            ):
                node.attr = f"_{owner.lstrip('_')}{node.attr}"
    return tree


def _code(tree: ast.expr) -> types.CodeType:
    return compile(ast.Expression(tree), "<whyred>", "eval", dont_inherit=True)


@functools.cache
def _compiled(expression: str, owner: str | None) -> types.CodeType:
    return _code(_parse(expression, owner))


def compiled(expression: str, owner: str | None) -> types.CodeType:
    return _compiled(expression, owner if "__" in expression else None)


def namespace(frame: types.FrameType, extra: dict[str, Any]) -> dict[str, Any]:
    """One flat namespace, so that generator expressions see the frame's variables too."""
    return {"math": math, **frame.f_globals, **frame.f_locals, **extra}


class Terms:
    def __init__(self, expressions: Sequence[str], owner: str | None) -> None:
        self._expressions = expressions
        self._owner = owner
        self._codes: list[types.CodeType | None] = []
        for expression in expressions:
            try:
                self._codes.append(compiled(expression, owner))
            except (SyntaxError, ValueError):
                self._codes.append(None)

    def read(self, names: dict[str, Any], reduce: Callable[[Any], object]) -> tuple[object, ...]:
        row = []
        for code in self._codes:
            try:
                row.append(reduce(eval(code, names)) if code else ERROR)
            except Exception:
                row.append(ERROR)
        return tuple(row)

    def vet(self, names: dict[str, Any], reduce: Callable[[Any], object]) -> tuple[object, ...]:
        """Like `read`, but a term that would change something gives IMPURE and does not run."""
        row: list[object] = []
        for expression, code in zip(self._expressions, self._codes):
            try:
                for operand, indexed in _operands(expression, self._owner):
                    _refuse_consuming(operand, indexed, names)
                started = _cpu_clock()
                value = call_purely(eval, code, names)
                if inspect.iscoroutine(value):
                    # Left unawaited, it would raise a warning later.
                    value.close()
                    raise Impure
                # What is slow to evaluate at every visit is of no more use than what is unsafe.
                row.append(reduce(value) if _cpu_clock() - started < SLOWEST_TERM else IMPURE)
            except Impure:
                row.append(IMPURE)
            except Exception:
                row.append(ERROR)
        return tuple(row)


@functools.cache
def _operands(expression: str, owner: str | None) -> list[tuple[types.CodeType, bool]]:
    """The values that an expression may iterate over, or (True) index. Inner ones come first."""
    found = []
    if "(" in expression or "[" in expression or " in " in expression:
        for node in ast.walk(_parse(expression, owner)):
            used: list[ast.expr] = []
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") not in SAFE_WITH_CONSUMABLES:
                used = [*node.args, *(word.value for word in node.keywords)]
                used += [node.func.value] if isinstance(node.func, ast.Attribute) else []
            elif isinstance(node, ast.Compare) and isinstance(node.ops[-1], (ast.In, ast.NotIn)):
                used = [node.comparators[-1]]
            elif isinstance(node, ast.comprehension):
                used = [node.iter]
            elif isinstance(node, (ast.Subscript, ast.Starred)):
                used = [node.value]
            paths = [part for part in used if isinstance(part, (ast.Name, ast.Attribute, ast.Subscript))]
            found += [(_code(path), isinstance(node, ast.Subscript)) for path in paths]
    return found[::-1]


def _refuse_consuming(operand: types.CodeType, indexed: bool, names: dict[str, Any]) -> None:
    try:
        value = call_purely(eval, operand, names)
    except Exception:
        return
    if is_consumable(value) and (indexed or not isinstance(value, dict)):
        raise Impure


def write(frame: types.FrameType, owner: str | None, assignments: Sequence[tuple[str, str]]) -> None:
    """Assign to variables, fields and items of a live frame. All values are computed first."""
    names = namespace(frame, {})
    values = [eval(compiled(value, owner), names) for _, value in assignments]
    for (target, _), value in zip(assignments, values):
        old = eval(compiled(target, owner), names)
        if (
            type(value) in (int, float)
            and type(old) not in (int, float, bool, str)
            and hasattr(old, "__float__")
        ):
            value = type(old)(repr(value) if type(old).__name__ == "Decimal" else value)
        _assign(frame, ast.Name(target) if target.isidentifier() else _parse(target, owner), value, names)


def _assign(frame: types.FrameType, target: ast.expr, value: Any, names: dict[str, Any]) -> None:
    if isinstance(target, ast.Name):
        if target.id not in frame.f_locals:
            raise NameError(target.id)
        names[target.id] = frame.f_locals[target.id] = value
        if sys.version_info < (3, 13):
            # Before PEP 667, f_locals is a snapshot that has to be copied back.
            _locals_to_fast(ctypes.py_object(frame), ctypes.c_int(0))
    elif isinstance(target, ast.Attribute):
        holder = eval(_code(target.value), names)
        try:
            # Goes past the __setattr__ of frozen dataclasses.
            object.__setattr__(holder, target.attr, value)
        except (AttributeError, TypeError):
            replace = getattr(holder, "_replace", None) or holder.replace
            _assign(frame, target.value, replace(**{target.attr: value}), names)
    elif isinstance(target, ast.Subscript):
        holder, key = eval(_code(target.value), names), eval(_code(target.slice), names)
        if type(holder) is tuple:
            items = list(holder)
            items[key] = value
            _assign(frame, target.value, tuple(items), names)
        else:
            holder[key] = value
    else:
        raise TypeError("not assignable")
