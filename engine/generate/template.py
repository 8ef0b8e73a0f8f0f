"""The red test's body in a form that stays meaningful when its inputs change."""

import ast
import copy
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from whyred.engine.generate.assertions import (
    Lenient,
    Plain,
    WithoutAssertions,
    callee_name,
    is_a_note,
    is_constant,
)
from whyred.engine.project.source import Function, FunctionNode, names_in, parse
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Case, Rewrite

PASTED_SUFFIX = "_smallest"
# More than the variants of one round.
KEPT_TREES = 256


def _holds_for_all_inputs(function: FunctionNode) -> bool:
    """True if every assertion sets a result against the input it came from, as a round trip does."""
    sources: dict[str, set[str]] = {}
    inputs = {node.arg for node in function.args.args}
    for node in function.body:
        if isinstance(node, ast.Assign):
            for name in names_in(node.targets[0]):
                sources[name] = {
                    origin for used in names_in(node.value) for origin in {used, *sources.get(used, ())}
                }
                inputs |= {name} if is_constant(node.value) else set()
    assertions = [node.test for node in ast.walk(function) if isinstance(node, ast.Assert)]

    def is_round_trip(test: ast.expr) -> bool:
        if not (isinstance(test, ast.Compare) and isinstance(test.ops[0], ast.Eq)):
            return False
        result, given = sorted(
            (test.left, test.comparators[0]), key=lambda side: getattr(side, "id", "") in inputs
        )
        feeding = {origin for used in names_in(result) for origin in {used, *sources.get(used, ())}}
        return isinstance(given, ast.Name) and given.id in inputs & feeding and len(feeding) > 2

    return bool(assertions) and all(map(is_round_trip, assertions))


@lru_cache(maxsize=KEPT_TREES)
def tree_of(source: str) -> ast.stmt:
    """Shared by all checks of a variant, so it must not be changed."""
    return parse(source).body[0]


def nodes_in_body(test: ast.AST) -> list[ast.AST]:
    return [node for statement in getattr(test, "body", ()) for node in ast.walk(statement)]


def _body(source: str) -> list[ast.stmt]:
    function = tree_of(source)
    assert isinstance(function, FunctionNode)
    return function.body


def _check_in(statement: ast.stmt) -> set[str] | None:
    """The variables and methods that it compares. None if it compares nothing."""
    seen = list(filter(is_a_note, ast.walk(statement)))
    words = {word for call in seen for word in (*names_in(call), *map(callee_name, ast.walk(call)))}
    return words if seen else None


@lru_cache(maxsize=4096)
def steps_of(source: str) -> tuple[tuple[str, str], ...]:
    """What a test does, without the values: for each statement, its kind and its outermost call."""
    return tuple((type(each).__name__, callee_name(getattr(each, "value", each))) for each in _body(source))


def left_unused(nodes: Sequence[ast.AST]) -> set[str]:
    """The variables that a test makes by a call, and never reads."""
    made = (node for node in nodes if isinstance(node, ast.Assign) and isinstance(node.value, ast.Call))
    read = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)}
    return {name for node in made for name in names_in(node.targets[0])} - read


def _unread_results(body: list[ast.stmt]) -> int:
    """How often a statement overwrites what the one before it has just stored."""
    return sum(
        (target := ast.unparse(first.targets[0])) == ast.unparse(second.targets[0])
        and target not in map(ast.unparse, ast.walk(second.value))
        for first, second in itertools.pairwise(body)
        if isinstance(first, ast.Assign) and isinstance(second, ast.Assign)
    )


@dataclass(frozen=True)
class Template:
    test: str
    function: Function
    source: str
    """The body that variants start from, as a function."""
    is_property: bool
    inlined: frozenset[str]
    """Parameters whose values now stand in the body."""
    helpers: frozenset[str] = frozenset()
    """Functions of the tests whose complaints count as results."""
    imports: Mapping[str, str] = field(default_factory=dict)
    """For the names that values from other tests may bring into a variant."""

    @cached_property
    def _checks(self) -> list[set[str] | None]:
        return list(map(_check_in, _body(self.source)))

    @cached_property
    def _unread(self) -> int:
        return _unread_results(_body(self.source))

    def still_looks(self, source: str) -> bool:
        """Whether a variant ends by looking at what the test does. Otherwise its passing shows nothing."""
        body = _body(source)
        if _unread_results(body) > self._unread:
            return False
        if not self._checks or self._checks[-1] is None:
            return True
        last = _check_in(body[-1])
        return last is not None and any(check is not None and check <= last for check in self._checks)

    def _with_imports(self, source: str) -> str:
        """They are no part of what is varied, since a variant without one could not run."""
        if not any(name in source for name in self.imports):
            return source
        header, _, body = source.partition("\n")
        used = self.imports.keys() & names_in(tree_of(source))
        return "\n".join([header, *(f"    {self.imports[name]}" for name in sorted(used)), body])

    def case(self, source: str) -> Case:
        source = self._with_imports(source)
        if any(word in source for word in ("aises", *self.helpers)):
            source = ast.unparse(Lenient(self.helpers).visit(parse(source)))
        return Case(self.test, Rewrite(self.function.file, self.function.node.lineno, source))

    def to_paste(self, source: str) -> str:
        """A variant as a test of its own."""
        function = parse(self._with_imports(source)).body[0]
        assert isinstance(function, FunctionNode)
        original = self.function.node
        function.name = original.name + PASTED_SUFFIX
        used = {name for statement in function.body for name in names_in(statement)} - self.inlined
        arguments = original.args.args
        function.args.args = [each for each in arguments if each.arg in used or each.arg == "self"]
        kept = (each for each in original.decorator_list if callee_name(each) != "parametrize")
        function.decorator_list = list(kept)
        return ast.unparse(Plain().visit(function))


def make_template(subject: Subject, function: Function, whole_results: bool) -> Template:
    """`function` is the test's. `whole_results` is for a twin, from which any difference counts."""
    facts, helpers = subject.facts, subject.helper_names
    node = copy.deepcopy(function.node)
    node.decorator_list, node.returns = [], None
    node.args = ast.arguments([], [], None, [], [], None, [])
    if ast.get_docstring(node) is not None:
        node.body = node.body[1:] or [ast.Pass()]
    is_property = not subject.crashes and _holds_for_all_inputs(function.node)
    if not is_property:
        node = WithoutAssertions(whole_results, helpers).visit(node)
    # Parameters and module constants are inputs too; written into the body, they vary like the rest.
    assigned = {
        part.id for part in ast.walk(node) if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store)
    }
    declared = {name for part in ast.walk(node) if isinstance(part, ast.Global) for name in part.names}
    constants = {
        name: value
        for name, value in facts.get("constants", {}).items()
        if name not in {*assigned, *declared, *function.parameters} and value[0] not in ("[]", "{}")
    }
    given = {name: value for name, value in facts.get("arguments", {}).items() if name in function.parameters}
    values = {name: value for name, value in {**constants, **given}.items() if name in names_in(node)}
    imports = sorted({line for _, lines in values.values() for line in lines})
    node.body[:0] = parse(
        "\n".join([*imports, *(f"{name} = {text}" for name, (text, _) in values.items())])
    ).body
    source, lenient = ast.unparse(ast.fix_missing_locations(node)), whole_results and not is_property
    return Template(
        subject.test, function, source, is_property, frozenset(values), helpers if lenient else frozenset()
    )
