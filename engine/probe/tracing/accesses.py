"""What each statement reads and writes, for the slicer."""

from __future__ import annotations

import ast
import collections
import inspect
import io
from collections.abc import Iterator, Mapping
from typing import Any

from ..project import Project

JUMPS = (ast.Return, ast.Raise, ast.Break, ast.Continue)
DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
CONTAINERS = (list, dict, set, bytearray, collections.deque, io.StringIO, io.BytesIO)
READERS = {
    "get",
    "keys",
    "values",
    "items",
    "index",
    "count",
    "copy",
    "__getitem__",
    "__contains__",
    "getvalue",
}
CONTENTS = "[]"
# The calls that add to each, and the fixtures or calls through which it is read.
STREAMS = {
    "output": (
        {"print", "pprint", "write", "echo", "secho"},
        {"capsys", "capfd", "capsysbinary", "capfdbinary"},
    ),
    "log": ({"debug", "info", "warning", "error", "exception", "critical"}, {"caplog"}),
    "files": ({"write", "writelines", "write_text", "write_bytes"}, {"read_text", "read_bytes"}),
}
UNKNOWN = object()


def _header(statement: ast.AST) -> Iterator[ast.AST]:
    """The nodes of a statement without those of the statements inside it."""
    for child in ast.iter_child_nodes(statement):
        if not isinstance(child, (ast.stmt, ast.ExceptHandler)) and type(child).__name__ != "match_case":
            yield from ast.walk(child)


def _inner(statement: ast.AST) -> Iterator[list[ast.stmt]]:
    for _, value in ast.iter_fields(statement):
        if isinstance(value, list) and value:
            if isinstance(value[0], ast.stmt):
                yield value
            elif isinstance(getattr(value[0], "body", None), list):
                yield from (part.body for part in value)


def _stores(node: ast.AST) -> bool:
    return not isinstance(getattr(node, "ctx", ast.Load()), ast.Load)


class Statement:
    def __init__(self, node: ast.stmt, controls: tuple[int, ...], owner: str) -> None:
        header = list(_header(node))
        compound = any(_inner(node))
        self.line = node.lineno
        ends = [getattr(part, "end_lineno", None) or 0 for part in (header if compound else [node])]
        self.last_line = max([self.line, *ends])
        self.controls = controls
        self._owner = owner
        self._updates = isinstance(node, ast.AugAssign)
        names = [part for part in header if isinstance(part, ast.Name)]
        self.names_read = {name.id for name in names if self._updates or not _stores(name)}
        self.names_written = {name.id for name in names if _stores(name)}
        callees = (part.func for part in header if isinstance(part, ast.Call))
        called = {getattr(each, "attr", None) or getattr(each, "id", "") for each in callees}
        self.streams_written = [name for name, (writers, _) in STREAMS.items() if called & writers]
        used = called | self.names_read
        self.streams_read = [name for name, (_, readers) in STREAMS.items() if used & readers]
        self.names_skippable: set[str] = set()
        if isinstance(node, (ast.If, ast.For, ast.While)):
            stored = (part for part in ast.walk(node) if isinstance(part, ast.Name) and _stores(part))
            self.names_skippable = {name.id for name in stored} - self.names_written
        self._paths = [part for part in header if isinstance(part, (ast.Name, ast.Attribute, ast.Subscript))]
        self._texts: list[tuple[str, ast.AST]] | None = None
        self._receivers = [
            part.func.value
            for part in header
            if isinstance(part, ast.Call)
            and isinstance(part.func, ast.Attribute)
            and part.func.attr not in READERS
        ]

    def _field(self, name: str) -> str:
        return f"_{self._owner.lstrip('_')}{name}" if name[:2] == "__" != name[-2:] and self._owner else name

    def _peek(self, node: ast.AST, variables: Mapping[str, Any], module: dict[str, Any]) -> Any:
        """The value of a plain path, found without running any of the project's code."""
        if isinstance(node, ast.Constant):
            return node.value
        if isinstance(node, ast.Name):
            return variables[node.id] if node.id in variables else module.get(node.id, UNKNOWN)
        if not isinstance(node, (ast.Attribute, ast.Subscript)):
            return UNKNOWN
        holder = self._peek(node.value, variables, module)
        try:
            if isinstance(node, ast.Subscript):
                key = self._peek(node.slice, variables, module)
                return (
                    holder[key]
                    if type(holder) in (list, tuple, dict) and type(key) in (int, str)
                    else UNKNOWN
                )
            slot = getattr(type(holder), self._field(node.attr), None)
            if type(slot).__name__ == "member_descriptor":
                return object.__getattribute__(holder, self._field(node.attr))
            return object.__getattribute__(holder, "__dict__")[self._field(node.attr)]
        except (AttributeError, LookupError, TypeError):
            return UNKNOWN

    def values_read(self, variables: Mapping[str, Any], module: dict[str, Any]) -> list[tuple[str, Any]]:
        """By their source. `limits['width']` comes before `limits`."""
        if self._texts is None:
            self._texts = [
                (ast.unparse(path), path) for path in self._paths if self._updates or not _stores(path)
            ]
        return [(text, self._value_of(path, variables, module)) for text, path in self._texts]

    def _value_of(self, path: ast.AST, variables: Mapping[str, Any], module: dict[str, Any]) -> Any:
        """Like `_peek`, and also for a constant that an object has from its class."""
        value = self._peek(path, variables, module)
        if value is UNKNOWN and isinstance(path, ast.Attribute):
            holder = self._peek(path.value, variables, module)
            value = inspect.getattr_static(holder, self._field(path.attr), UNKNOWN)
            return UNKNOWN if holder is UNKNOWN or hasattr(type(value), "__get__") else value
        return value

    def slots_read(self, variables: Mapping[str, Any], module: dict[str, Any]) -> Iterator[object]:
        for path in self._paths:
            if self._updates or not _stores(path):
                if isinstance(path, ast.Attribute):
                    yield id(self._peek(path.value, variables, module)), self._field(path.attr)
                value = self._peek(path, variables, module)
                # An array or a data frame has items too.
                if issubclass(type(value), CONTAINERS) or hasattr(type(value), "__setitem__"):
                    yield id(value), CONTENTS

    def slots_written(self, variables: Mapping[str, Any], module: dict[str, Any]) -> Iterator[object]:
        for path in self._paths:
            if _stores(path) and not isinstance(path, ast.Name):
                holder = self._peek(path.value, variables, module)
                if holder is not UNKNOWN:
                    yield id(holder), self._field(path.attr) if isinstance(path, ast.Attribute) else CONTENTS
        for receiver in self._receivers:
            value = self._peek(receiver, variables, module)
            if issubclass(type(value), CONTAINERS):
                yield id(value), CONTENTS


class Accesses:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._known: dict[tuple[str, int], dict[int, Statement]] = {}
        self._functions: dict[str, dict[int, tuple[ast.AST, str]]] = {}

    def statements(self, file: str, first_line: int) -> dict[int, Statement]:
        """For each line of the function that starts there, its statement."""
        if file not in self._functions:
            self._functions[file] = dict(_functions(self._project.tree(file), ""))
        if (file, first_line) not in self._known:
            found = self._known[file, first_line] = {}
            if first_line in self._functions[file]:
                function, owner = self._functions[file][first_line]
                for block in _inner(function):
                    _collect(block, (), owner, found)
        return self._known[file, first_line]


def _functions(node: ast.AST, owner: str) -> Iterator[tuple[int, tuple[ast.AST, str]]]:
    for block in _inner(node):
        for statement in block:
            if isinstance(statement, (ast.FunctionDef, ast.AsyncFunctionDef)):
                yield min(part.lineno for part in (statement, *statement.decorator_list)), (statement, owner)
            yield from _functions(statement, statement.name if isinstance(statement, ast.ClassDef) else owner)


def _collect(
    block: list[ast.stmt], controls: tuple[int, ...], owner: str, found: dict[int, Statement]
) -> None:
    for node in block:
        if getattr(node, "added", False):
            continue
        statement = Statement(node, controls, owner)
        for line in range(statement.line, statement.last_line + 1):
            found.setdefault(line, statement)
        if not isinstance(node, DEFINITIONS):
            for inner in _inner(node):
                _collect(inner, (node.lineno,), owner, found)
            # What follows a branch that can jump away runs only because it did not.
            controls += tuple(
                branch.lineno
                for branch in ast.walk(node)
                if isinstance(branch, ast.If) and any(isinstance(part, JUMPS) for part in ast.walk(branch))
            )
