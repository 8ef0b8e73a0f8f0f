"""Compiles the engine's expressions for use in a frame of the project's code."""

from __future__ import annotations

import ast
import functools
import inspect
import math
import time
import types
from collections.abc import Sequence
from typing import Any, Callable

from .digest import ERROR, IMPURE
from .purity import Impure, call_purely, is_consumable

SLOWEST_TERM = 0.05
_cpu_clock = time.thread_time
SAFE_WITH_CONSUMABLES = {"isinstance", "type", "len", "bool", "callable", "hasattr"}


def parsed(expression: str, owner: str | None) -> ast.expr:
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


def code_of(tree: ast.expr) -> types.CodeType:
    return compile(ast.Expression(tree), "<whyred>", "eval", dont_inherit=True)


@functools.cache
def _compiled(expression: str, owner: str | None) -> types.CodeType:
    return code_of(parsed(expression, owner))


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
        for node in ast.walk(parsed(expression, owner)):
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
            found += [(code_of(path), isinstance(node, ast.Subscript)) for path in paths]
    return found[::-1]


def _refuse_consuming(operand: types.CodeType, indexed: bool, names: dict[str, Any]) -> None:
    try:
        value = call_purely(eval, operand, names)
    except Exception:
        return
    if is_consumable(value) and (indexed or not isinstance(value, dict)):
        raise Impure
