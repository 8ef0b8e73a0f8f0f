"""Assigns to variables, fields and items of a live frame, and takes it back after the test."""

from __future__ import annotations

import ast
import contextlib
import ctypes
import operator
import sys
from collections.abc import Sequence
from types import FrameType
from typing import Any, Callable

from .terms import code_of, compiled, namespace, parsed

_locals_to_fast: Any = getattr(ctypes.pythonapi, "PyFrame_LocalsToFast", None)


class Writer:
    def __init__(self) -> None:
        self._replaced: list[tuple[Callable[..., None], object, object, object]] = []

    def write(self, frame: FrameType, owner: str | None, assignments: Sequence[tuple[str, str]]) -> None:
        """All values are computed first."""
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
            self._assign(
                frame, ast.Name(target) if target.isidentifier() else parsed(target, owner), value, names
            )

    def take_back(self) -> None:
        """An object may outlive the test, and the next one in this process must find it as it was."""
        while self._replaced:
            put, holder, key, old = self._replaced.pop()
            with contextlib.suppress(Exception):
                put(holder, key, old)

    def _assign(self, frame: FrameType, target: ast.expr, value: Any, names: dict[str, Any]) -> None:
        if isinstance(target, ast.Name):
            if target.id not in frame.f_locals:
                raise NameError(target.id)
            names[target.id] = frame.f_locals[target.id] = value
            if sys.version_info < (3, 13):
                # Before PEP 667, f_locals is a snapshot that has to be copied back.
                _locals_to_fast(ctypes.py_object(frame), ctypes.c_int(0))
        elif isinstance(target, ast.Attribute):
            holder = eval(code_of(target.value), names)
            try:
                # Goes past the __setattr__ of frozen dataclasses.
                self._put(object.__setattr__, holder, target.attr, getattr(holder, target.attr), value)
            except (AttributeError, TypeError):
                replace = getattr(holder, "_replace", None) or holder.replace
                self._assign(frame, target.value, replace(**{target.attr: value}), names)
        elif isinstance(target, ast.Subscript):
            holder, key = eval(code_of(target.value), names), eval(code_of(target.slice), names)
            if type(holder) is tuple:
                items = list(holder)
                items[key] = value
                self._assign(frame, target.value, tuple(items), names)
            else:
                self._put(operator.setitem, holder, key, holder[key], value)
        else:
            raise TypeError("not assignable")

    def _put(self, put: Callable[..., None], holder: object, key: object, old: object, new: object) -> None:
        put(holder, key, new)
        self._replaced.append((put, holder, key, old))
