"""Reads ahead in a function: what its later expressions come to, in terms of the state at one statement."""

import ast
import copy
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from whyred.engine.probe.blocks import blocks
from whyred.engine.project.source import SCOPES, Statement

Bindings = dict[str, ast.expr | None]
"""What variables and fields hold, by their source. None where that cannot be written down."""

JUMPS = (ast.Return, ast.Raise, ast.Break, ast.Continue)
# Substitution can double an expression with each statement, and nobody reads one of more nodes.
LARGEST = 70


class Ahead(NamedTuple):
    node: ast.stmt
    bindings: Mapping[str, ast.expr | None]
    """Just before it."""
    path: tuple[ast.expr | None, ...]
    """The tests that lead to it."""


class _Unknown(Exception):
    pass


class _Substitution(ast.NodeTransformer):
    def __init__(self, bindings: Mapping[str, ast.expr | None]) -> None:
        self._bindings = bindings

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.NamedExpr):
            return self.visit(node.value)
        if isinstance(node, ast.Name | ast.Attribute) and (text := ast.unparse(node)) in self._bindings:
            if self._bindings[text] is None:
                raise _Unknown
            return self._bindings[text]
        return self.generic_visit(node)


def substituted(node: ast.expr, bindings: Mapping[str, ast.expr | None]) -> ast.expr | None:
    own = {
        name.id
        for loop in ast.walk(node)
        if isinstance(loop, ast.comprehension)
        for name in ast.walk(loop.target)
        if isinstance(name, ast.Name)
    }
    try:
        visible = {name: value for name, value in bindings.items() if name not in own}
        result: ast.expr = _Substitution(visible).visit(copy.deepcopy(node))
        # Before Python 3.12, a string with a backslash cannot be written into an f-string.
        ast.unparse(result)
    except (_Unknown, ValueError):
        return None
    return result if sum(isinstance(each, ast.expr) for each in ast.walk(result)) <= LARGEST else None


def _assigned(node: ast.AST) -> Iterator[str]:
    for part in ast.walk(node):
        if isinstance(part, ast.Name | ast.Attribute) and isinstance(part.ctx, ast.Store):
            yield ast.unparse(part)


def _bound(target: ast.expr, value: ast.expr | None) -> Iterator[tuple[str, ast.expr | None]]:
    if isinstance(target, ast.Name | ast.Attribute):
        yield ast.unparse(target), value
    elif isinstance(target, ast.Tuple | ast.List):
        is_plain = not any(isinstance(each, ast.Starred) for each in target.elts)
        for index, part in enumerate(target.elts):
            if isinstance(value, ast.Tuple) and len(value.elts) == len(target.elts):
                yield from _bound(part, value.elts[index])
            else:
                yield from _bound(
                    part, ast.Subscript(value, ast.Constant(index)) if value and is_plain else None
                )


def effects(node: ast.stmt, bindings: Mapping[str, ast.expr | None]) -> Bindings:
    """What a simple statement assigns."""
    found: Bindings = {}
    for part in ast.walk(node) if not isinstance(node, SCOPES) else ():
        if isinstance(part, ast.NamedExpr):
            found[part.target.id] = substituted(part.value, bindings)
    if isinstance(node, ast.AugAssign):
        found.update(_bound(node.target, substituted(ast.BinOp(node.target, node.op, node.value), bindings)))
    elif isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
        for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
            found.update(_bound(target, substituted(node.value, bindings)))
    return found


def _either(test: ast.expr | None, then: Bindings, otherwise: Bindings) -> Bindings:
    def merged(name: str) -> ast.expr | None:
        first, second = (side.get(name, ast.Name(name)) for side in (then, otherwise))
        return first if first is second else test and first and second and ast.IfExp(test, first, second)

    return {name: merged(name) for name in then | otherwise}


def walk(
    block: list[ast.stmt], bindings: Bindings, path: tuple[ast.expr | None, ...] = ()
) -> Iterator[Ahead]:
    """Each statement of a block, those inside others too. Leaves in `bindings` what holds after it."""
    for node in block:
        if isinstance(node, ast.While | ast.For | ast.AsyncFor):
            yield Ahead(node, dict(bindings), path)
            # The first round is all that can be read ahead.
            targets = dict.fromkeys(_assigned(node.target)) if not isinstance(node, ast.While) else {}
            yield from walk(node.body, bindings | targets, path)
            bindings |= dict.fromkeys(_assigned(node))
            continue
        yield Ahead(node, dict(bindings), path)
        if isinstance(node, ast.If):
            test = substituted(node.test, bindings)
            bindings |= effects(ast.Expr(node.test), bindings)
            opposite = test and ast.UnaryOp(ast.Not(), test)
            then, otherwise = dict(bindings), dict(bindings)
            yield from walk(node.body, then, (*path, test))
            yield from walk(node.orelse, otherwise, (*path, opposite))
            leaves = isinstance(node.body[-1], JUMPS)
            bindings |= otherwise if leaves else _either(test, then, otherwise)
        elif any(blocks(node)) and not isinstance(node, SCOPES):
            first, *others = blocks(node)
            yield from (step for other in others for step in walk(other, dict(bindings), (*path, None)))
            yield from walk(first, bindings, path)
        else:
            bindings |= effects(node, bindings)


def read_ahead(start: Statement, known: Mapping[str, ast.expr | None]) -> dict[ast.stmt, Ahead]:
    """From `start` to the end of its function."""
    by_node = {each.node: each for each in start.function.statements}
    rest = start.block[start.block.index(start.node) :]
    for parent in reversed(start.parents):
        block = by_node[parent].block
        rest += block[block.index(parent) + 1 :]
    return {step.node: step for step in walk(rest, dict(known))}
