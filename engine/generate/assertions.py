"""`assert f(3) == 7` says nothing about `f(4)`, so assertions give way to a note of what they compared."""

import ast
from typing import Any

from whyred.engine.project.source import expression, names_in

SAW = "__whyred__.saw"
WHOLE = "_whole"
EXPECTS_ERROR = {"raises", "assertRaises", "assertRaisesRegex"}
EXPECTS_WARNING = {"warns", "deprecated_call", "assertWarns", "assertWarnsRegex"}


def callee_name(call: ast.AST) -> str:
    function = call.func if isinstance(call, ast.Call) else None
    return getattr(function, "attr", None) or getattr(function, "id", "")


def is_expectation(node: ast.AST) -> bool:
    return callee_name(node) in EXPECTS_ERROR


def is_constant(node: ast.AST) -> bool:
    return not names_in(node)


def _compared(test: ast.expr) -> list[ast.expr]:
    """The parts of an assertion that hold results rather than expectations."""
    if isinstance(test, ast.BoolOp):
        return [part for value in test.values for part in _compared(value)]
    if not isinstance(test, ast.Compare) or isinstance(test.ops[0], ast.In | ast.NotIn):
        return [test]
    sides = [side for side in (test.left, *test.comparators) if not is_constant(side)]
    # Results that are compared together stand apart, or a variant could drop the wrong one.
    results = (part for side in sides for part in (side.elts if isinstance(side, ast.Tuple) else [side]))
    return [each for each in results if callee_name(each) != "approx" and not is_constant(each)]


def _examined(test: ast.expr) -> list[ast.expr]:
    """The whole results that an assertion looks at a part of: `page` for `"Total" in page`."""
    match test:
        case ast.BoolOp(values=parts):
            return [result for part in parts for result in _examined(part)]
        case ast.UnaryOp(op=ast.Not(), operand=inner):
            return _examined(inner)
        case ast.Compare(ops=[ast.In() | ast.NotIn()], left=item, comparators=[holder]):
            if is_constant(holder):
                return [item]
            # The asking stays, since the fault may be in the project's own `__contains__`.
            named = ast.NamedExpr(ast.Name(WHOLE, ast.Store()), holder)
            return [ast.Compare(item, test.ops, [named]), ast.Name(WHOLE, ast.Load())]
        case ast.Call(func=ast.Attribute(attr="startswith" | "endswith", value=text)):
            return [text]
    return _compared(test)


def _saw(values: list[ast.expr]) -> ast.stmt:
    return ast.Expr(ast.Call(expression(SAW), values, []))


class WithoutAssertions(ast.NodeTransformer):
    def __init__(self, whole_results: bool, helpers: frozenset[str]) -> None:
        self._whole_results, self._helpers = whole_results, helpers
        self._caught: set[str] = set()

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.Assert | ast.Expr | ast.Assign) and names_in(node) & self._caught:
            return ast.Pass()
        return super().visit(node)

    def visit_Assert(self, node: ast.Assert) -> ast.stmt:
        return _saw((_examined if self._whole_results else _compared)(node.test))

    def visit_Expr(self, node: ast.Expr) -> ast.stmt:
        call = node.value
        # With a helper such as `assert_parses`, the work itself would go.
        if not isinstance(call, ast.Call) or callee_name(call) in self._helpers:
            return node
        name = callee_name(call)
        if name in ("raises", "assertRaises") and len(call.args) > 1:
            inner = ast.Expr(ast.Call(call.args[1], call.args[2:], call.keywords))
            return ast.With([ast.withitem(ast.Call(call.func, call.args[:1], []))], [inner], lineno=0)
        is_about_a_mock = name.startswith(("assert_called", "assert_any", "assert_has", "assert_not_called"))
        if is_about_a_mock and self._whole_results and isinstance(call.func, ast.Attribute):
            return _saw([ast.Attribute(call.func.value, "call_args_list", ast.Load())])
        if (
            name.startswith("assert")
            and call.args
            and not name.startswith(("assert_called", "assert_any", "assertRaises"))
        ):
            return _saw([argument for argument in call.args[:2] if not is_constant(argument)])
        return node

    def visit_With(self, node: ast.With) -> Any:
        self.generic_visit(node)
        for item in node.items:
            if item.optional_vars and callee_name(item.context_expr) in EXPECTS_ERROR | EXPECTS_WARNING:
                self._caught |= names_in(item.optional_vars)
                item.optional_vars = None
        return node


def is_a_note(node: ast.AST) -> bool:
    """Whether it is the call that stands in for an assertion."""
    return isinstance(node, ast.Call) and callee_name(node) == "saw" and ast.unparse(node.func) == SAW


class Lenient(ast.NodeTransformer):
    """Notes what the test's remaining checks find, in place of failing on it."""

    def __init__(self, helpers: frozenset[str]) -> None:
        self._helpers = helpers

    def visit_withitem(self, node: ast.withitem) -> ast.withitem:
        if is_expectation(call := node.context_expr) and isinstance(call, ast.Call):
            expected = call.args[:1] or [expression("Exception")]
            node.context_expr = ast.Call(expression("__whyred__.may_raise"), expected, [])
        return node

    def visit_Expr(self, node: ast.Expr) -> ast.stmt:
        if callee_name(node.value) not in self._helpers:
            return node
        return ast.With([ast.withitem(expression("__whyred__.may_complain()"))], [node], lineno=0)


def _does_something(value: ast.expr) -> bool:
    if isinstance(value, ast.Tuple | ast.List):
        return any(map(_does_something, value.elts))
    return not isinstance(value, ast.Name | ast.Constant)


class Plain(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> Any:
        if isinstance(node.value, ast.Call) and is_a_note(node.value):
            return [ast.Expr(value) for value in node.value.args if _does_something(value)] or ast.Pass()
        return node
