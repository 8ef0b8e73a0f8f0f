"""The value graph of a frame: every value within a few steps of its variables, as an expression."""

from __future__ import annotations

import builtins
import collections
import enum
import inspect
import itertools
import keyword
import re
import sys
import types
from collections.abc import Iterator, Sequence
from typing import Any

from ..project import Project
from ..protocol import Sighting
from .digest import digest
from .purity import Impure, call_purely, is_consumable

MOST_NODES = 400
MOST_CHILDREN = 40
DEEPEST = 3
PREDICATE = re.compile(r"_?(is|has)_?[a-z]\w*|empty")
CODE = (type, types.ModuleType, types.FunctionType, types.MethodType, types.BuiltinFunctionType)
LEAVES = (str, bytes, int, float, complex, type(None), types.FrameType, types.TracebackType, *CODE)
NATIVE_FIELDS = (types.MemberDescriptorType, types.GetSetDescriptorType)


def _required_arguments(function: object) -> int | None:
    if not isinstance(function, types.FunctionType):
        return None
    return function.__code__.co_argcount - len(function.__defaults__ or ())


def _class_members(kind: type) -> dict[str, object]:
    return {name: member for base in reversed(kind.__mro__[:-1]) for name, member in vars(base).items()}


class Explorer:
    def __init__(self, project: Project, owner: str | None, mentioned: Sequence[str]) -> None:
        self._project = project
        self._private = f"_{owner.lstrip('_')}__" if owner else None
        self._mentioned = set(mentioned)

    def explore(self, frame: types.FrameType, variables: dict[str, Any]) -> Sighting:
        return {
            "nodes": list(itertools.islice(self._walk(variables), MOST_NODES)),
            "classes": self._classes({**frame.f_globals, **variables}),
            "predicates": self._predicates(frame.f_globals, variables),
            "constants": [
                (name, digest(frame.f_globals[name]))
                for name in sorted(self._mentioned & frame.f_globals.keys() - variables.keys())
                if not isinstance(frame.f_globals[name], CODE)
            ],
        }

    def _walk(self, variables: dict[str, Any]) -> Iterator[tuple[str, int, str, object]]:
        """Breadth first, so that the limit cuts the deepest."""
        queue = collections.deque(
            (name, value, 0) for name, value in variables.items() if name.isidentifier() and name != "_"
        )
        seen = {}
        while queue:
            expression, value, depth = queue.popleft()
            if isinstance(value, CODE) and depth:
                continue
            yield expression, depth, _kind(value), digest(value)
            opaque = isinstance(value, LEAVES) and not self._is_projects(type(value))
            if depth < DEEPEST and id(value) not in seen and (not opaque or isinstance(value, enum.Enum)):
                seen[id(value)] = value
                children = itertools.islice(self._children(expression, value, depth), MOST_CHILDREN)
                queue.extend((child, item, depth + 1) for child, item in children)

    def _children(self, expression: str, value: Any, depth: int) -> Iterator[tuple[str, object]]:
        kind = type(value)
        if isinstance(value, enum.Enum):
            yield f"{expression}.name", value.name
            return
        if kind in (list, tuple, collections.deque):
            for index in [*range(min(len(value), 4)), *([-1] if value else [])]:
                yield f"{expression}[{index}]", value[index]
        elif kind in (dict, collections.OrderedDict, collections.defaultdict):
            keys = [
                key for key in itertools.islice(value, 200) if type(key) in (str, int) and len(str(key)) < 30
            ]
            for key in sorted(keys, key=lambda key: key not in self._mentioned)[:10]:
                yield (
                    f"{expression}.get({key!r})" if is_consumable(value) else f"{expression}[{key!r}]",
                    value[key],
                )
        elif isinstance(value, re.Match):
            yield from ((f"{expression}.{name}()", getattr(value, name)()) for name in ("start", "end"))
        elif kind.__name__ == "ndarray":
            yield from ((f"{expression}.{name}", getattr(value, name)) for name in ("ndim", "size", "shape"))
            yield f"{expression}.dtype.kind", value.dtype.kind
            if value.size and value.ndim == 1:
                yield from ((f"{expression}[{index}]", value[index]) for index in (0, -1))
            if value.size and value.dtype.kind in "iuf":
                yield from ((f"{expression}.{name}()", getattr(value, name)()) for name in ("min", "max"))
        elif not hasattr(kind, "__next__") or self._is_projects(kind):
            yield from self._members(expression, value, depth)

    def _members(self, expression: str, value: Any, depth: int) -> Iterator[tuple[str, object]]:
        members = _class_members(type(value))
        try:
            fields = dict(object.__getattribute__(value, "__dict__"))
        except (AttributeError, TypeError):
            fields = {}
        ours = self._is_projects(type(value))
        names = [name for name in {**fields, **members} if isinstance(name, str) and name.isidentifier()]
        for name in sorted(names, key=lambda name: self._written(name) not in self._mentioned):
            if name.startswith("__") or keyword.iskeyword(name) or (name.startswith("_") and not ours):
                continue
            member, path = members.get(name), f"{expression}.{self._written(name)}"
            try:
                if name in fields and not isinstance(member, property):
                    yield path, fields[name]
                elif isinstance(member, NATIVE_FIELDS) or type(member).__name__ == "_tuplegetter":
                    yield path, object.__getattribute__(value, name)
                elif isinstance(member, property) and depth < 2:
                    yield path, call_purely(getattr, value, name)
                elif depth < 2 and PREDICATE.fullmatch(name) and _required_arguments(member) == 1:
                    yield f"{path}()", call_purely(getattr(value, name))
                elif name in self._mentioned and isinstance(member, (str, int, float, type(None))):
                    yield path, member
            except (Exception, Impure):
                continue

    def _written(self, name: str) -> str:
        """A private name as its class's own source spells it."""
        return name[len(self._private) - 2 :] if self._private and name.startswith(self._private) else name

    def _is_projects(self, thing: object) -> bool:
        module = sys.modules.get(getattr(thing, "__module__", None) or "")
        return bool(self._project.name_of(getattr(module, "__file__", None) or ""))

    def _classes(self, names: dict[str, Any]) -> dict[str, str]:
        """For each class that the frame can name, the expression that does."""
        found = {}
        for name, module in names.items():
            if type(module) is types.ModuleType:
                found.update(_classes_in(vars(module), f"{name}."))
        visible = {name: value for name, value in vars(builtins).items() if name not in names}
        return {**found, **_classes_in(visible, ""), **_classes_in(names, "")}

    def _predicates(self, module: dict[str, Any], variables: dict[str, Any]) -> list[str]:
        """The project's own one-argument tests, such as `is_blank`."""
        found = [
            name
            for name, value in module.items()
            if PREDICATE.fullmatch(name) and _required_arguments(value) == 1 and self._is_projects(value)
        ]
        if "self" in variables:
            found += [
                f"self.{name}"
                for name, member in _class_members(type(variables["self"])).items()
                if PREDICATE.fullmatch(name)
                and (_required_arguments(member) == 2 or _required_arguments(getattr(member, "__func__", 0)))
            ]
        return found


def _classes_in(names: dict[str, Any], prefix: str) -> dict[str, str]:
    return {
        name: prefix + name
        for name, value in list(names.items())
        if issubclass(type(value), type) and value.__name__ == name
    }


def _kind(value: object) -> str:
    kind = type(value)
    if hasattr(kind, "__next__") or inspect.iscoroutine(value):
        return "iterator"
    if isinstance(value, CODE):
        return "code"
    if isinstance(value, (str, bytes)):
        return "text"
    if isinstance(value, dict) or (hasattr(kind, "keys") and hasattr(kind, "__getitem__")):
        return "mapping"
    if hasattr(kind, "__contains__") and hasattr(kind, "__len__") and kind.__name__ != "ndarray":
        return "container"
    return "ordered" if kind.__lt__ is not object.__lt__ else "object"  # type: ignore[operator]
