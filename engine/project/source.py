"""The project's source as statements and functions. It comes from the probe, which may be elsewhere."""

import ast
import posixpath
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from whyred.engine.probe.blocks import blocks
from whyred.engine.probe.protocol import Questions
from whyred.engine.project.newer_syntax import rebuild
from whyred.engine.runs import Error, Line, Location

FunctionNode = ast.FunctionDef | ast.AsyncFunctionDef
LoopNode = ast.For | ast.AsyncFor | ast.While
SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def parse(text: str | bytes) -> ast.Module:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ast.parse(text)


def expression(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


def names_in(node: ast.AST) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}


def callees(nodes: Iterable[ast.AST]) -> set[ast.AST]:
    """The expressions that are called, and so stand for no value."""
    return {node.func for node in nodes if isinstance(node, ast.Call)}


def own_expressions(node: ast.stmt) -> list[ast.expr]:
    """The expressions of a statement, without those of the statements inside it."""
    if isinstance(node, SCOPES):
        return []
    if isinstance(node, ast.With | ast.AsyncWith):
        return [part for item in node.items for part in (item.context_expr, item.optional_vars) if part]
    annotation = getattr(node, "annotation", None)
    return [
        part for part in ast.iter_child_nodes(node) if isinstance(part, ast.expr) and part is not annotation
    ]


@dataclass(frozen=True, eq=False)
class Function:
    file: str
    node: FunctionNode
    name: str
    """Qualified by its classes and outer functions."""
    outer: "Function | None"
    statements: list["Statement"] = field(default_factory=list, repr=False)

    @property
    def owner(self) -> str:
        """The qualified name of the class or function that it is defined in."""
        return self.name.rpartition(".")[0]

    @cached_property
    def lines(self) -> range:
        first = min(node.lineno for node in (self.node, *self.node.decorator_list))
        return range(first, (self.node.end_lineno or first) + 1)

    @cached_property
    def parameters(self) -> list[str]:
        return [node.arg for node in ast.walk(self.node.args) if isinstance(node, ast.arg)]

    @cached_property
    def nodes(self) -> list[ast.AST]:
        return [node for statement in self.statements for node in statement.nodes]

    @cached_property
    def constants(self) -> list[object]:
        values = [node.value for node in self.nodes if isinstance(node, ast.Constant)]
        return list({(type(value), value): value for value in values}.values())

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(word for statement in self.statements for word in statement.words)


@dataclass(frozen=True, eq=False)
class Statement:
    function: Function
    node: ast.stmt
    parents: tuple[ast.stmt, ...]
    """The compound statements around it in its function, outermost first."""
    block: list[ast.stmt] = field(repr=False)

    @property
    def file(self) -> str:
        return self.function.file

    @property
    def line(self) -> int:
        return self.node.lineno

    @property
    def place(self) -> Line:
        return Line(self.file, self.line)

    @property
    def location(self) -> Location:
        return Location(self.file, self.line)

    @property
    def loops(self) -> list[LoopNode]:
        return [parent for parent in self.parents if isinstance(parent, LoopNode)]

    @property
    def is_branch(self) -> bool:
        return isinstance(self.node, ast.If | ast.While)

    @property
    def can_be_watched(self) -> bool:
        """`with` and `try` lines are visited again on the way out, which makes them ambiguous."""
        silent = (ast.With, ast.AsyncWith, ast.Try, ast.TryStar, ast.Pass, ast.Global, ast.Nonlocal, *SCOPES)
        return not isinstance(self.node, silent) and self.line > self.function.node.lineno

    @cached_property
    def nodes(self) -> list[ast.AST]:
        return [node for part in own_expressions(self.node) for node in ast.walk(part)]

    @cached_property
    def lines(self) -> range:
        """Its lines; of a compound statement, those of its header."""
        parts = own_expressions(self.node) if any(blocks(self.node)) else [self.node]
        return range(self.line, max([self.line, *(part.end_lineno or 0 for part in parts)]) + 1)

    @cached_property
    def words(self) -> frozenset[str]:
        """The variables, attributes and string keys that it mentions."""
        found = [getattr(node, "id", None) or getattr(node, "attr", None) for node in self.nodes]
        found += [node.value for node in self.nodes if isinstance(node, ast.Constant)]
        return frozenset(word for word in found if isinstance(word, str) and len(word) < 60)

    @cached_property
    def targets(self) -> list[ast.expr]:
        """What it assigns to."""
        kinds = (ast.Name, ast.Attribute, ast.Subscript)
        bound = {
            id(name)
            for node in self.nodes
            if isinstance(node, ast.comprehension)
            for name in ast.walk(node.target)
        }
        return [
            n
            for n in self.nodes
            if isinstance(n, kinds) and isinstance(n.ctx, ast.Store) and id(n) not in bound
        ]


class SourceFile:
    def __init__(self, name: str, text: str, tree: ast.Module) -> None:
        self.name = name
        self.lines = text.split("\n")
        self.tree = tree
        self.functions: list[Function] = []
        self._statements: dict[int, Statement] | None = None
        self._find_functions(tree, "", None)

    def _find_functions(
        self, node: ast.AST, prefix: str, outer: Function | None, parents: tuple[ast.stmt, ...] = ()
    ) -> None:
        for block in blocks(node):
            for child in block:
                is_text = isinstance(child, ast.Expr) and isinstance(child.value, ast.Constant)
                if outer and not is_text and not isinstance(node, ast.ClassDef):
                    outer.statements.append(Statement(outer, child, parents, block))
                if isinstance(child, FunctionNode):
                    function = Function(self.name, child, prefix + child.name, outer)
                    self.functions.append(function)
                    self._find_functions(child, f"{function.name}.", function)
                elif isinstance(child, ast.ClassDef):
                    self._find_functions(child, f"{prefix}{child.name}.", outer)
                else:
                    self._find_functions(child, prefix, outer, (*parents, child))

    def statement_at(self, line: int) -> Statement | None:
        if self._statements is None:
            self._statements = {}
            for function in self.functions:
                for statement in function.statements:
                    for number in statement.lines:
                        self._statements.setdefault(number, statement)
        return self._statements.get(line)

    def function_around(self, line: int) -> Function | None:
        """The innermost, with its decorators."""
        around = (each for each in reversed(self.functions) if line in each.lines)
        return next(around, None)

    def function_from(self, first_line: int) -> Function | None:
        """The function whose code starts on that line, decorators included."""
        return next((each for each in self.functions if each.lines[0] == first_line), None)


class Sources:
    def __init__(self, probe: Questions, rootdir: str = "") -> None:
        self.rootdir = rootdir
        """The folder that test ids start from, relative to the root."""
        self._probe = probe
        self._files: dict[str, SourceFile] = {}

    def __getitem__(self, name: str) -> SourceFile:
        if name not in self._files:
            text = str(self._probe.source(name))
            self._files[name] = self.parsed(name, text) or SourceFile(name, text, parse(""))
        return self._files[name]

    def parsed(self, name: str, text: str) -> SourceFile | None:
        """None if the project's Python cannot parse it either."""
        try:
            tree = parse(text)
        except (SyntaxError, ValueError, RecursionError):
            tree = rebuild(self._probe.syntax(text), text)
        return SourceFile(name, text, tree) if tree else None

    def statement(self, place: Line | Location) -> Statement | None:
        return self[place.file].statement_at(place.line)

    def site_of(self, error: Error) -> Statement | None:
        """The project's innermost statement in the error's traceback."""
        return self.statement(error.project_frames[-1]) if error.project_frames else None

    def function_name(self, place: Line | Location) -> str:
        statement = self.statement(place)
        return statement.function.name if statement else ""

    def file_of(self, test: str) -> str:
        return posixpath.normpath(posixpath.join(self.rootdir, test.partition("::")[0]))

    def function_of(self, test: str) -> Function | None:
        ((definition, _, _),) = self._probe.outlines([test])
        return self[definition[0]].function_from(definition[1]) if definition else None

    def mentioning(self, text: str) -> list[SourceFile]:
        """Of the project's imported files, without the tests."""
        return [self[file] for file in self._probe.mentions(text)]

    def functions_named(self, name: str) -> list[Function]:
        """The project's own, by the name that an error gives: qualified, from Python 3.10 on."""
        files = self.mentioning(f"def {name.rpartition('.')[2]}")
        functions = (function for file in files for function in file.functions)
        return [each for each in functions if f".{each.name}".endswith(f".{name}")]
