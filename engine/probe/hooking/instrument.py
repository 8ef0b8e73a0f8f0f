"""Rewrites functions so that they call the hooks, and swaps the new code into the running program.

Only the functions under study are touched, so the rest of a test runs at full speed. All the edits
of a setup are compiled in at once, each behind a switch that an experiment turns on.
"""

from __future__ import annotations
import __future__

import ast
import copy
import gc
import importlib.machinery
import pickle
import types
import warnings
from collections.abc import Iterator
from typing import Any, Callable, Union

from ..blocks import blocks
from ..project import Project
from ..protocol import Point, Site
from .hooks import NAME

Function = Union[ast.FunctionDef, ast.AsyncFunctionDef]
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
CodeKey = tuple[str, int, str]
Codes = dict[CodeKey, types.CodeType]


def _first_line(function: Function) -> int:
    return min([function.lineno, *(decorator.lineno for decorator in function.decorator_list)])


def _path_to(node: ast.AST, line: int) -> list[tuple[list[ast.stmt], ast.stmt]]:
    """The statements around the outermost one that starts on `line`, each with its block; it comes last."""
    for block in blocks(node):
        for statement in block:
            if getattr(statement, "added", False):
                inner = _path_to(statement, line)
            elif statement.lineno == line:
                return [(block, statement)]
            else:
                inner = (
                    _path_to(statement, line)
                    if statement.lineno < line <= (statement.end_lineno or 0)
                    else []
                )
            if inner:
                return [(block, statement), *inner]
    return []


def _snippet(source: str, at: ast.AST) -> Any:
    """One parsed statement, placed where `at` is."""
    statement = ast.parse(source).body[0]
    for node in ast.walk(statement):
        ast.copy_location(node, at)
    statement.added = True  # type: ignore[attr-defined]
    return statement


def _span(node: Any) -> list[int]:
    return [node.lineno, node.col_offset, node.end_lineno, node.end_col_offset]


def _before_each_round(block: list[ast.stmt], hook: str, loop: ast.stmt) -> None:
    for statement in list(block):
        if isinstance(statement, ast.Continue):
            block.insert(block.index(statement), _snippet(hook, loop))
        elif not isinstance(statement, (ast.For, ast.AsyncFor, ast.While, *FUNCTIONS)):
            for inner in blocks(statement):
                _before_each_round(inner, hook, loop)


def _add_hook(block: list[ast.stmt], statement: Any, number: int, at: str) -> None:
    hook = f"{NAME}.before({number})"
    if at == "return":
        holder = statement if isinstance(statement, ast.Return) else statement.value
        leave = _snippet(f"{NAME}.leave({number}, None)", statement)
        leave.value.args[1] = holder.value or leave.value.args[1]
        holder.value = _snippet(f"{NAME}.value", statement).value
        block.insert(block.index(statement), leave)
    elif isinstance(statement, ast.While):
        test = _snippet(f"{hook} and None", statement).value
        test.values[1], statement.test = statement.test, test
    else:
        block.insert(block.index(statement), _snippet(hook, statement))
        if isinstance(statement, (ast.For, ast.AsyncFor)):
            # A loop's line is visited again for every item.
            again = f"{NAME}.before({number}, True)"
            _before_each_round(statement.body, again, statement)
            statement.body.append(_snippet(again, statement))


class _Switches(ast.NodeTransformer):
    """Puts each site's alternatives beside the original expression."""

    def __init__(self, sites: dict[tuple[object, ...], Site]) -> None:
        self._sites = sites

    def visit(self, node: ast.AST) -> Any:
        site = (
            self._sites.pop((type(node).__name__, *_span(node)), None) if isinstance(node, ast.expr) else None
        )
        self.generic_visit(node)
        if site is None:
            return node
        choices = "".join(f"({text}) if {NAME}.edit == {n} else " for n, text in enumerate(site["edits"]))
        switch = _snippet(f"({choices}None) if {NAME}.at({site['number']}) else None", node).value
        switch.orelse = node
        return switch


def _switch_statement(block: list[ast.stmt], statement: ast.stmt, site: Site) -> None:
    """Puts the site's statements after this one or in its place, each behind a switch."""
    switch = _snippet(f"if {NAME}.at({site['number']}): pass", statement)
    switch.body = [
        _snippet(f"if {NAME}.edit == {n}: {text or 'pass'}", statement)
        for n, text in enumerate(site["edits"])
    ]
    if site["type"] == "after":
        block.insert(block.index(statement) + 1, switch)
    else:
        switch.orelse, block[block.index(statement)] = [statement], switch


def _deep_copy(function: Function) -> Function:
    """Several times as fast as `copy.deepcopy`."""
    copied: Function = pickle.loads(pickle.dumps(function))
    return copied


class _Draft:
    """A private copy of one outermost function, to change and compile."""

    def __init__(self, file: str, function: Function, owner: str | None) -> None:
        self.file = file
        self.owner = owner
        self.function = function

    def compile(self, project: Project) -> Codes:
        module: ast.Module = ast.parse(f"class {self.owner}: pass" if self.owner else "")
        (module.body[0].body if self.owner else module.body)[:] = [self.function]  # type: ignore[attr-defined]
        lazy = any(
            isinstance(node, ast.ImportFrom) and any(alias.name == "annotations" for alias in node.names)
            for node in project.tree(self.file).body[:3]
        )
        flags = __future__.annotations.compiler_flag if lazy else 0
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            code = compile(module, project.path_of(self.file), "exec", flags, dont_inherit=True)
        return {
            (self.file, inner.co_firstlineno, inner.co_name): inner
            for inner in _nested(code)
            if inner.co_firstlineno >= _first_line(self.function)
            and inner.co_flags & 1
            and not inner.co_name.startswith("<")
        }


def _nested(code: types.CodeType) -> Iterator[types.CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield constant
            yield from _nested(constant)


class Instrumenter:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._functions: dict[tuple[int, str], list[types.FunctionType]] = {}
        self._installed: Codes = {}

    def index_functions(self) -> None:
        """Find the function objects made so far; later ones get their code from these."""
        for thing in gc.get_objects():
            if type(thing) is types.FunctionType:
                code = thing.__code__
                self._functions.setdefault((code.co_firstlineno, code.co_name), []).append(thing)

    def _draft(self, file: str, line: int, copied: Callable[[Function], Function] = _deep_copy) -> _Draft:
        owner = None
        for _, statement in _path_to(self._project.tree(file), line):
            if isinstance(statement, FUNCTIONS):
                return _Draft(file, copied(statement), owner)
            if isinstance(statement, ast.ClassDef):
                owner = statement.name
        raise LookupError(f"no statement inside a function starts at {file}:{line}")

    def add_assertion(self, file: str, line: int, expression: str) -> None:
        """Make the assertion part of the source, for this and every later setup."""
        path = _path_to(self._project.tree(file), line)
        if not any(isinstance(statement, FUNCTIONS) for _, statement in path[:-1]):
            raise LookupError(f"no statement inside a function starts at {file}:{line}")
        block, statement = path[-1]
        owner = next((node.name for _, node in path[-2::-1] if isinstance(node, ast.ClassDef)), None)
        check = _snippet(f"{NAME}.require({expression!r}, {owner!r})", statement)
        block.insert(block.index(statement), check)
        self.install(self._draft(file, line).compile(self._project))

    def compile_hooks(self, specs: list[Point]) -> tuple[Codes, list[str | None]]:
        """Code with a hook at each point and a switch for each edit, and the class around each point."""
        drafts: list[_Draft] = []
        found, owners = [], []
        for spec in specs:
            file, line = spec["file"], spec["line"]
            if not any(draft.file == file and _holds(draft.function, line) for draft in drafts):
                drafts.append(self._draft(file, line))
            draft = next(draft for draft in drafts if draft.file == file and _holds(draft.function, line))
            path = _path_to(draft.function, line)
            classes = [statement.name for _, statement in path[:-1] if isinstance(statement, ast.ClassDef)]
            owners.append(classes[-1] if classes else draft.owner)
            found.append(path[-1])
        for spec, (_, statement) in zip(specs, found):
            sites = {(site["type"], *site["span"]): site for site in spec["sites"]}
            for field, value in ast.iter_fields(statement):
                if isinstance(value, ast.expr) and sites:
                    setattr(statement, field, _Switches(sites).visit(value))
        # A hook at a return computes the value, which may raise. So the hook before the line comes first.
        for number in sorted(range(len(specs)), key=lambda number: specs[number]["at"] == "return"):
            _add_hook(*found[number], number, specs[number]["at"])
        # The second kind takes the statement out of its block.
        for kind in ("after", "instead"):
            for spec, (block, statement) in zip(specs, found):
                for site in spec["sites"]:
                    if site["type"] == kind:
                        _switch_statement(block, statement, site)
        codes: Codes = {}
        for draft in drafts:
            codes.update(draft.compile(self._project))
        return codes, owners

    def rewritten(self, file: str, line: int, source: str) -> Codes:
        """Code that gives the function defined at `line` another body."""
        draft = self._draft(file, line, copy.copy)
        original = draft.function
        new: Any = ast.parse("\n" * (original.lineno - 1) + source).body[0]
        last = original.end_lineno or 0
        beyond: list[Any] = [node for each in new.body if each.end_lineno > last for node in ast.walk(each)]
        for node in beyond:
            if hasattr(node, "lineno"):
                # Kept inside the original's lines, clear of the functions around it.
                node.lineno = node.end_lineno = min(node.lineno, last)
                node.col_offset = node.end_col_offset = 0
        original.body = new.body
        key = (file, _first_line(original), original.name)
        return {key: draft.compile(self._project)[key]}

    def install(self, codes: Codes) -> list[tuple[types.FunctionType, types.CodeType]]:
        """Returns the functions that were changed, each with the code that it had."""
        if not self._installed:
            self._patch_imports()
        self._installed.update(codes)
        replaced = []
        for (file, line, name), code in codes.items():
            for function in self._functions.get((line, name), ()):
                old = function.__code__
                if self._project.name_of(old.co_filename) == file and old.co_freevars == code.co_freevars:
                    function.__code__ = code
                    replaced.append((function, old))
        return replaced

    def _patch_imports(self) -> None:
        """Give modules that the tests import late the new code too."""
        original = importlib.machinery.SourceFileLoader.get_code

        def swapped(code: types.CodeType, file: str) -> types.CodeType:
            constants = tuple(
                self._installed.get((file, item.co_firstlineno, item.co_name)) or swapped(item, file)
                if isinstance(item, types.CodeType)
                else item
                for item in code.co_consts
            )
            return code.replace(co_consts=constants)

        def get_code(loader: Any, name: str) -> types.CodeType | None:
            code = original(loader, name)
            file = self._project.name_of(loader.path)
            return swapped(code, file) if code and file else code

        importlib.machinery.SourceFileLoader.get_code = get_code  # type: ignore[method-assign,assignment]


def _holds(function: Function, line: int) -> bool:
    return function.lineno <= line <= (function.end_lineno or 0)
