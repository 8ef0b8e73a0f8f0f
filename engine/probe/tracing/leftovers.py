"""The state that one test leaves for the next in the project's modules and the environment."""

from __future__ import annotations

import collections
import contextlib
import os
import sys
import types
from collections.abc import Iterator
from typing import Any, Callable, NamedTuple

from ..project import Project, attribute

CONTAINERS = (list, set, dict, collections.deque)
CODE = (type, types.ModuleType, types.FunctionType)


class Slot(NamedTuple):
    kind: str
    file: str
    owner: str
    """The function or class that has it."""
    name: str


class _Kept(NamedTuple):
    has_changed: Callable[[], bool]
    put_back: Callable[[], object]


def _items(container: Any) -> list[int]:
    """By identity, so that none of the project's code runs."""
    return list(map(id, [*container, *container.values()] if isinstance(container, dict) else container))


def _content(value: Any) -> _Kept | None:
    """For a container, or an object with fields."""
    if hasattr(type(value), "cache_clear") and callable(value):
        size = value.cache_info().currsize
        return _Kept(lambda: value.cache_info().currsize != size, value.cache_clear)
    if not isinstance(value, CONTAINERS):
        try:
            value = None if isinstance(value, CODE) else object.__getattribute__(value, "__dict__")
        except AttributeError:
            return None
    if not isinstance(value, CONTAINERS):
        return None
    holder: Any = value
    copy = dict(holder) if isinstance(holder, dict) else list(holder)
    before = _items(holder)

    def put_back() -> None:
        holder.clear()
        (holder.update if isinstance(holder, (dict, set)) else holder.extend)(copy)

    return _Kept(lambda: _items(holder) != before, put_back)


def _attribute(holder: object, name: str, value: object) -> _Kept:
    content = _content(value)

    def put_back() -> None:
        setattr(holder, name, value)
        if content:
            content.put_back()

    return _Kept(
        lambda: vars(holder).get(name) is not value or bool(content and content.has_changed()), put_back
    )


def _defaults(function: types.FunctionType, file: str) -> Iterator[tuple[Slot, _Kept]]:
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    given = dict(
        zip(reversed(names), reversed(function.__defaults__ or ())), **(function.__kwdefaults__ or {})
    )
    for name, value in given.items():
        if content := _content(value):
            yield Slot("default", file, function.__qualname__, name), content


def _in_namespace(holder: object, module: str, file: str, owner: str) -> Iterator[tuple[Slot, _Kept]]:
    for name, value in list(vars(holder).items()):
        if name.startswith(("__", "@")):
            continue
        value = value.__func__ if isinstance(value, (staticmethod, classmethod)) else value
        if isinstance(value, types.FunctionType):
            yield from _defaults(value, file) if value.__module__ == module else ()
        elif isinstance(value, type):
            yield from (
                _in_namespace(value, module, file, name) if value.__module__ == module and not owner else ()
            )
        elif not isinstance(value, types.ModuleType):
            yield Slot("variable", file, owner, name), _attribute(holder, name, value)


class Leftovers:
    def __init__(self, project: Project) -> None:
        """Notes the state as it is now."""
        self._kept: dict[Slot, _Kept] = {}
        self._environment = dict(os.environ)
        modules = ((name, each, attribute(each, "__file__")) for name, each in list(sys.modules.items()))
        found = [(name, each, project.name_of(path)) for name, each, path in modules if isinstance(path, str)]
        # A test module often has the same object under an imported name.
        for name, module, file in sorted(found, key=lambda each: project.is_test(each[2] or "")):
            if file:
                with contextlib.suppress(Exception):
                    self._kept.update(_in_namespace(module, name, file, ""))

    def changed(self) -> list[Slot]:
        names = {name for name, _ in self._environment.items() ^ os.environ.items()} - {"PYTEST_CURRENT_TEST"}
        variables = [Slot("environment", "", "", name) for name in sorted(names)]
        return [*(slot for slot, kept in self._kept.items() if kept.has_changed()), *variables]

    def put_back(self, slot: Slot) -> None:
        if slot in self._kept:
            self._kept[slot].put_back()
        elif slot.name in self._environment:
            os.environ[slot.name] = self._environment[slot.name]
        else:
            os.environ.pop(slot.name, None)
