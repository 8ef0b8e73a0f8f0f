"""Raw material for new inputs: what other tests pass, and the constants in the code under test."""

import ast
import builtins
import functools
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from whyred.engine.generate.assertions import callee_name
from whyred.engine.generate.borrowing import free_names, imports_of, spelled_out
from whyred.engine.generate.kinds import Kinds, uses_in
from whyred.engine.generate.template import nodes_in_body
from whyred.engine.probe.protocol import Questions
from whyred.engine.project.source import FunctionNode, Sources, expression
from whyred.engine.reproduce.subject import Subject

MOST_TESTS = 120
LONGEST_SOURCE = 400


@dataclass(frozen=True)
class Parameter:
    name: str
    hint: ast.expr | None
    default: ast.expr | None
    positional: bool


@dataclass
class Pool:
    visible: set[str]
    """The names that the red test's module can use."""
    imports: dict[str, str] = field(default_factory=dict)
    """For the further names that borrowed values use, the statement that imports each."""
    arguments: dict[tuple[str, int | str], list[str]] = field(default_factory=lambda: defaultdict(list))
    """Source of what was passed, by callee and position or keyword."""
    siblings: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """Calls, by what they were called on: `fields` has `fields.Integer()`."""
    examples: list[dict[tuple[str, int | str], str]] = field(default_factory=list)
    """For each test, arguments that it passes together."""
    kinds: Kinds = field(default_factory=Kinds)
    signatures: dict[str, list[Parameter]] = field(default_factory=dict)
    test_texts: list[str] = field(default_factory=list)
    own_texts: list[str] = field(default_factory=list)
    """Those of the red test."""
    code_texts: list[str] = field(default_factory=list)
    numbers: list[int | float] = field(default_factory=list)

    def _add(self, found: list[str], node: ast.expr, imports: Mapping[str, str]) -> str | None:
        """The node's source, if the red test can use it."""
        try:
            source = ast.unparse(node)
        except ValueError:
            # Before Python 3.12, a text with an escape cannot be spelled out inside an f-string.
            return None
        foreign = free_names(node) - self.visible
        if isinstance(node, ast.Starred) or foreign - imports.keys() or len(source) > LONGEST_SOURCE:
            return None
        self.imports = {name: imports[name] for name in foreign} | self.imports
        if source not in found:
            found.append(source)
        return source

    def add_test(
        self, function: FunctionNode, parameters: dict[str, ast.expr], imports: Mapping[str, str]
    ) -> None:
        """`imports` are those of its module."""
        known = dict(parameters)
        nodes = [node for statement in function.body for node in ast.walk(statement)]
        for node in nodes:
            if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
                known[node.targets[0].id] = node.value
        self.kinds.add(uses_in(nodes_in_body(function), parameters))
        self.examples.append({})
        for node in nodes:
            if isinstance(node, ast.Call):
                passed: list[tuple[int | str | None, ast.expr]] = [*enumerate(node.args)]
                for slot, value in [*passed, *((word.arg, word.value) for word in node.keywords)]:
                    use = callee_name(node), "" if slot is None else slot
                    value = spelled_out(value, known)
                    if slot is not None and (source := self._add(self.arguments[use], value, imports)):
                        self.examples[-1].setdefault(use, source)
                if isinstance(node.func, ast.Attribute):
                    self._add(self.siblings[ast.unparse(node.func.value)], node, imports)
        docstring = ast.get_docstring(function, clean=False)
        for node in [*nodes, *(part for value in parameters.values() for part in ast.walk(value))]:
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value != docstring:
                self.test_texts.append(node.value[:LONGEST_SOURCE])

    def add_template(self, function: ast.AST) -> None:
        """The red test as its variants have it, and the hints of what it calls."""
        self.kinds.add(uses_in(nodes_in_body(function), {}))
        for callee, parameters in self.signatures.items():
            for position, each in enumerate(parameters):
                uses = [(callee, each.name), *([(callee, position)] if each.positional else [])]
                self.kinds.add_parameter(uses, each.hint, each.default)

    def add_constants(self, constants: Iterable[object]) -> None:
        for value in constants:
            if isinstance(value, str) and 0 < len(value) <= 12:
                self.code_texts.append(value)
            elif isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
                self.numbers.append(value)


def _parameters(function: FunctionNode) -> list[Parameter]:
    arguments = function.args
    positional = [*arguments.posonlyargs, *arguments.args]
    defaults = [None] * (len(positional) - len(arguments.defaults)) + list(arguments.defaults)
    found = [
        Parameter(each.arg, each.annotation, default, True)
        for each, default in zip(positional, defaults, strict=True)
    ]
    found += [
        Parameter(each.arg, each.annotation, default, False)
        for each, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
    ]
    return [each for each in found if each.name not in ("self", "cls")]


def _constructor(node: ast.ClassDef) -> list[Parameter]:
    for member in node.body:
        if isinstance(member, ast.FunctionDef) and member.name == "__init__":
            return _parameters(member)
    fields = (member for member in node.body if isinstance(member, ast.AnnAssign))
    return [Parameter(ast.unparse(each.target), each.annotation, each.value, True) for each in fields]


def gather(
    probe: Questions, sources: Sources, subject: Subject, constants: Iterable[object], kinds: Kinds
) -> Pool:
    visible = {*subject.facts.get("names", ()), *dir(builtins)} - {"open", "input", "exit", "quit"}
    pool = Pool(visible, kinds=kinds)
    for file in sorted({statement.file for statement in subject.steps}):
        for node in sources[file].tree.body:
            if isinstance(node, ast.ClassDef):
                pool.signatures[node.name] = _constructor(node)
    for function in subject.entries:
        pool.signatures[function.node.name] = _parameters(function.node)
    functions = dict.fromkeys(
        statement.function for statement in subject.steps if subject.in_slice(statement)
    )
    pool.add_constants([*(value for function in functions for value in function.constants), *constants])

    ours = frozenset(statement.place for statement in subject.steps)
    green = subject.group.green
    nearest = sorted(green, key=lambda test: -len(green[test] & ours) / (1 + len(green[test] | ours)))
    tests = [*subject.group.tests[:10], *(test for test in nearest[:MOST_TESTS] if green[test] & ours)]
    own_names = {*subject.function.words, *subject.function.parameters} if subject.function else set()

    @functools.cache
    def imports_in(file: str) -> dict[str, str]:
        return {name: line for name, line in imports_of(sources[file].tree).items() if name not in own_names}

    for definition, parameters, _ in probe.outlines(tests):
        if definition and (test := sources[definition[0]].function_from(definition[1])):
            values = {name: expression(text) for name, (text, _) in parameters.items()}
            pool.add_test(test.node, values, imports_in(test.file))
    pool.test_texts = list(dict.fromkeys(pool.test_texts))
    own = subject.function.constants if subject.function else ()
    pool.own_texts = [each[:LONGEST_SOURCE] for each in own if isinstance(each, str)]
    return pool
