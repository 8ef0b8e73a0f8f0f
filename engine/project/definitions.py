"""Code outside function bodies that a statement depends on: constants, patterns, fields, decorators."""

import ast
import posixpath
from collections.abc import Iterator
from dataclasses import dataclass

from whyred.engine.probe.blocks import blocks
from whyred.engine.project.source import SCOPES, Function, Sources, Statement
from whyred.engine.runs import Line

# A name is followed through this many imports, which may form a circle.
MOST_IMPORTS = 4
Scope = ast.Module | ast.ClassDef
Meaning = tuple[str, Scope | ast.Assign | ast.AnnAssign]


@dataclass(frozen=True)
class Definition:
    file: str
    line: int
    name: str
    value: ast.expr
    use: ast.expr | None = None
    """The statement's expression that gives the value. None if it had its effect on import."""

    @property
    def place(self) -> Line:
        return Line(self.file, self.line)


def _own_statements(node: ast.AST) -> Iterator[ast.stmt]:
    for block in blocks(node):
        for child in block:
            yield child
            if not isinstance(child, SCOPES):
                yield from _own_statements(child)


def _assigned(node: ast.stmt) -> str:
    target = node.targets[0] if isinstance(node, ast.Assign) else getattr(node, "target", None)
    is_assignment = isinstance(node, ast.Assign | ast.AnnAssign) and node.value
    return target.id if is_assignment and isinstance(target, ast.Name) else ""


def names_in(module: ast.Module) -> dict[str, int]:
    """What the module defines or imports, each with its line."""
    lines = {}
    for node in _own_statements(module):
        aliases = node.names if isinstance(node, ast.Import | ast.ImportFrom) else []
        names = [each.asname or each.name for each in aliases] or [
            getattr(node, "name", "") or _assigned(node)
        ]
        lines.update(dict.fromkeys(filter(None, names), node.lineno))
    return lines


def _locals(function: Function | None) -> set[str]:
    if not function:
        return set()
    names = (node for node in function.nodes if isinstance(node, ast.Name))
    stored = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    return {*function.parameters, *stored, *_locals(function.outer)}


class Definitions:
    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self._members: dict[tuple[Scope, str], Meaning | None] = {}
        self._locals: dict[Function, set[str]] = {}

    def _module(self, importer: str, dotted: str, level: int) -> Meaning | None:
        folders = importer.split("/")[:-1]
        tops = [*(folders[:n] for n in range(3)), ["src"]]
        homes = [folders[: len(folders) + 1 - level]] if level else tops
        for home in homes:
            path = posixpath.join("", *home, *filter(None, dotted.split(".")))
            for file in (f"{path}.py", posixpath.join(path, "__init__.py")):
                if self._sources[file].tree.body:
                    return file, self._sources[file].tree
        return None

    def _member(self, file: str, scope: Scope, name: str, imports: int = 0) -> Meaning | None:
        if (scope, name) not in self._members:
            found = (self._meaning(file, node, name, imports) for node in _own_statements(scope))
            self._members[scope, name] = next(filter(None, found), None)
        return self._members[scope, name]

    def _meaning(self, file: str, node: ast.stmt, name: str, imports: int) -> Meaning | None:
        if isinstance(node, ast.Assign | ast.AnnAssign | ast.ClassDef):
            return (file, node) if name in (_assigned(node), getattr(node, "name", "")) else None
        if not isinstance(node, ast.Import | ast.ImportFrom) or imports == MOST_IMPORTS:
            return None
        for alias in (each for each in node.names if (each.asname or each.name) == name):
            if isinstance(node, ast.Import):
                return self._module(file, alias.name, 0)
            module = self._module(file, node.module or "", node.level)
            member = module and self._inside(module, alias.name, imports + 1)
            return member or self._module(file, f"{node.module or ''}.{alias.name}", node.level)
        return None

    def _inside(self, holder: Meaning, name: str, imports: int = 0) -> Meaning | None:
        file, scope = holder
        return self._member(file, scope, name, imports) if isinstance(scope, Scope) else None

    def resolve(self, node: ast.expr, function: Function) -> Meaning | None:
        """The project's module, class or assignment that a name or a dotted name stands for."""
        if function not in self._locals:
            self._locals[function] = _locals(function)
        module: Meaning = function.file, self._sources[function.file].tree
        if isinstance(node, ast.Attribute):
            holder = self.resolve(node.value, function)
            return holder and self._inside(holder, node.attr)
        if isinstance(node, ast.Name) and node.id in ("self", "cls"):
            return self._inside(module, function.name.partition(".")[0])
        is_global = isinstance(node, ast.Name) and node.id not in self._locals[function]
        return self._inside(module, ast.unparse(node)) if is_global else None

    def used_by(self, statement: Statement) -> Iterator[Definition]:
        function = statement.function
        called = [node.func for node in statement.nodes if isinstance(node, ast.Call)]
        for use in statement.nodes:
            if not isinstance(use, ast.Name | ast.Attribute) or not isinstance(use.ctx, ast.Load):
                continue
            file, node = self.resolve(use, function) or ("", None)
            if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
                yield Definition(file, node.lineno, _assigned(node), node.value, use)
            elif isinstance(node, ast.ClassDef) and use in called:
                yield from _fields(file, node)
        if statement is function.statements[0]:
            calls = (each for each in function.node.decorator_list if isinstance(each, ast.Call))
            yield from (Definition(function.file, each.lineno, function.name, each) for each in calls)


def _fields(file: str, model: ast.ClassDef) -> Iterator[Definition]:
    """Those declared by a call, as models and data classes do."""
    for node in model.body:
        if isinstance(node, ast.Assign | ast.AnnAssign) and isinstance(node.value, ast.Call):
            yield Definition(file, node.lineno, f"{model.name}.{_assigned(node)}", node.value)
