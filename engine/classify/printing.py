"""Prints a condition as its author would write it, without changing what it means."""

import ast
import contextlib
import copy
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from whyred.engine.classify.conditions import negated, operand
from whyred.engine.project.source import expression

Orders = frozenset[str]
"""Which of `<`, `=` and `>` between its two sides make a comparison true."""

ORDERS: dict[type[ast.cmpop], Orders] = {
    ast.Lt: frozenset("<"),
    ast.LtE: frozenset("<="),
    ast.Eq: frozenset("="),
    ast.GtE: frozenset("=>"),
    ast.Gt: frozenset(">"),
    ast.NotEq: frozenset("<>"),
}
MIRRORED = {"<": ">", "=": "=", ">": "<"}


class _BareGenerators(ast.NodeTransformer):
    """Python brackets a generator once more than a call needs."""

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if [type(each) for each in (*node.args, *node.keywords)] == [ast.GeneratorExp]:
            node.args = [ast.Name(ast.unparse(node.args[0])[1:-1])]
        return node


def source_text(node: ast.expr) -> str:
    """Like `ast.unparse`, with only the brackets that a person would write."""
    if isinstance(node, ast.BoolOp):
        is_and = isinstance(node.op, ast.And)
        parts = [
            f"({source_text(each)})" if isinstance(each, ast.BoolOp) else operand(source_text(each), "and")
            for each in node.values
        ]
        return (" and " if is_and else " or ").join(parts)
    return ast.unparse(_BareGenerators().visit(copy.deepcopy(node)))


def _same(first: ast.expr, second: ast.expr) -> bool:
    return ast.dump(first) == ast.dump(second)


def _argument(node: ast.expr, function: str) -> ast.expr | None:
    """`x`, if the node is `function(x)`."""
    match node:
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name == function:
            return argument
    return None


def _comparison(left: ast.expr, orders: Orders, right: ast.expr) -> ast.expr | None:
    return next((ast.Compare(left, [op()], [right]) for op, each in ORDERS.items() if each == orders), None)


def _joined(
    first: ast.expr, second: ast.expr, combine: Callable[[Orders, Orders], Orders]
) -> ast.expr | None:
    """One comparison for two of the same operands: `a >= b` for `a > b or a == b`."""
    match first, second:
        case (
            ast.Compare(left=left, ops=[op], comparators=[right]),
            ast.Compare(left=other_left, ops=[other_op], comparators=[other_right]),
        ) if type(op) in ORDERS and type(other_op) in ORDERS:
            ours, theirs = ORDERS[type(op)], ORDERS[type(other_op)]
            if _same(left, other_left) and _same(right, other_right):
                return _comparison(left, combine(ours, theirs), right)
            if _same(left, other_right) and _same(right, other_left):
                return _comparison(left, combine(ours, frozenset(map(MIRRORED.__getitem__, theirs))), right)
    return None


def _listed(node: ast.expr, one: type[ast.cmpop], many: type[ast.cmpop]) -> tuple[ast.expr, list[Any]] | None:
    """What is compared with constants, and those."""
    match node:
        case ast.Compare(ops=[op], comparators=[ast.Constant() as constant]) if isinstance(op, one):
            return node.left, [constant]
        case ast.Compare(ops=[op], comparators=[ast.Tuple(elts=constants)]) if isinstance(op, many):
            return node.left, constants
    return None


def _between(first: ast.expr, second: ast.expr) -> ast.expr | None:
    """`low <= x < high` for `x >= low and x < high`."""
    match first, second:
        case (
            ast.Compare(ops=[ast.Gt() | ast.GtE() as above], comparators=[low]),
            ast.Compare(ops=[ast.Lt() | ast.LtE() as below], comparators=[high]),
        ) if _same(first.left, second.left):
            return ast.Compare(
                low, [ast.Lt() if isinstance(above, ast.Gt) else ast.LtE(), below], [first.left, high]
            )
    return None


def _constants_between(first: ast.expr, second: ast.expr) -> ast.expr | None:
    """With the upper bound first. A lower one that is computed may need it as a guard."""
    is_constant = isinstance(second, ast.Compare) and isinstance(second.comparators[0], ast.Constant)
    return _between(second, first) if is_constant else None


def _merged(first: ast.expr, second: ast.expr, is_and: bool) -> ast.expr | None:
    if _same(first, second):
        return first
    one, many = (ast.NotEq, ast.NotIn) if is_and else (ast.Eq, ast.In)
    ours, theirs = _listed(first, one, many), _listed(second, one, many)
    if ours and theirs and _same(ours[0], theirs[0]):
        return ast.Compare(ours[0], [many()], [ast.Tuple([*ours[1], *theirs[1]], ast.Load())])
    joined = _joined(first, second, frozenset.intersection if is_and else frozenset.union)
    return joined or (_between(first, second) or _constants_between(first, second) if is_and else None)


def _flat(node: ast.BoolOp) -> Iterator[ast.expr]:
    for part in map(_as_test, node.values):
        is_alike = isinstance(part, ast.BoolOp) and type(part.op) is type(node.op)
        yield from part.values if is_alike and isinstance(part, ast.BoolOp) else [part]


def _fewest(parts: Sequence[ast.expr], is_and: bool) -> list[ast.expr]:
    """Only neighbours are merged, since a test in between may guard the next."""
    kept = [parts[0]]
    for part in parts[1:]:
        merged = _merged(kept[-1], part, is_and)
        kept[-1:] = [merged] if merged else [kept[-1], part]
    return kept


def _of_lengths(left: ast.expr, orders: Orders, right: ast.expr) -> ast.expr | None:
    """No length is below 0, and no set is longer than what it was made from."""
    sized, other = _argument(left, "len"), _argument(right, "len")
    if sized and isinstance(right, ast.Constant) and type(right.value) is int:
        zero, one = ast.Constant(0), right.value == 1
        if orders == (frozenset("<") if one else frozenset("<=")) and right.value in (0, 1):
            return ast.Compare(left, [ast.Eq()], [zero])
        if one and orders == frozenset("=>"):
            return ast.Compare(left, [ast.Gt()], [zero])
    members = _argument(sized, "set") if sized else None
    if members and other and _same(members, other) and orders == frozenset("=>"):
        return ast.Compare(left, [ast.Eq()], [right])
    return None


def _compared(left: ast.expr, op: ast.cmpop, right: ast.expr) -> ast.expr | None:
    match op, right:
        case ast.In() | ast.NotIn(), ast.Tuple(elts=[only]) | ast.List(elts=[only]) if isinstance(
            only, ast.Constant
        ):
            same, other = (ast.Is(), ast.IsNot()) if only.value is None else (ast.Eq(), ast.NotEq())
            return ast.Compare(left, [same if isinstance(op, ast.In) else other], [only])
    if isinstance(op, ast.NotEq):
        first, second = (_argument(side, "bool") or side for side in (left, right))
        if either := _joined(first, second, frozenset.symmetric_difference):
            return either
    return _of_lengths(left, ORDERS[type(op)], right) if type(op) in ORDERS else None


def _as_test(node: ast.expr) -> ast.expr:
    """An expression that is true exactly when this one is."""
    match node:
        case ast.BoolOp():
            parts = _fewest(list(_flat(node)), isinstance(node.op, ast.And))
            return ast.BoolOp(node.op, parts) if len(parts) > 1 else parts[0]
        case ast.UnaryOp(op=ast.Not(), operand=inner):
            plain = _as_test(inner)
            # Of sets, `not a < b` is not `a >= b`.
            is_order = isinstance(plain, ast.Compare) and isinstance(
                plain.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE
            )
            keeps_not = is_order or isinstance(plain, ast.BoolOp)
            return ast.UnaryOp(ast.Not(), plain) if keeps_not else expression(negated(ast.unparse(plain)))
        case ast.Compare(left=left, ops=[op], comparators=[right]):
            return _compared(left, op, right) or node
    truth = _argument(node, "bool")
    return _as_test(truth) if truth else node


class _Constants(ast.NodeTransformer):
    """`n + 3` for `n + 2 + 1`, and `5` for `{'a': 5}['a']`. Both come of putting a value for its name."""

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        with contextlib.suppress(ValueError, TypeError, LookupError):
            return expression(repr(ast.literal_eval(node.value)[ast.literal_eval(node.slice)]))
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.BinOp(
                left=ast.BinOp(left=start, op=ast.Add() | ast.Sub() as inner, right=ast.Constant(int(first))),
                op=ast.Add() | ast.Sub() as outer,
                right=ast.Constant(int(second)),
            ):
                total = sum(
                    -n if isinstance(op, ast.Sub) else n for op, n in ((inner, first), (outer, second))
                )
                sign = ast.Add() if total > 0 else ast.Sub()
                return ast.BinOp(start, sign, ast.Constant(abs(total))) if total else start
        return node


def simplified(condition: str) -> str:
    return source_text(_as_test(_Constants().visit(copy.deepcopy(expression(condition)))))
