"""A statement left out, or one that is missing put in."""

import ast
from collections.abc import Iterator

from whyred.engine.edits.costs import LIKELY, POSSIBLE, UNLIKELY, span_of
from whyred.engine.probe.blocks import blocks
from whyred.engine.project.source import Statement
from whyred.engine.runs import Edit

SKIPPABLE = (ast.Expr, ast.Assign, ast.AugAssign, ast.Delete, ast.Break, ast.Continue)
COPYABLE = (ast.Expr, ast.Assign, ast.AugAssign, ast.Delete)
JUMPS = (ast.Return, ast.Raise, ast.Break, ast.Continue)
MOST_COPIED = 4


def _siblings(statement: Statement) -> Iterator[ast.stmt]:
    """What the other branches of the same `if`, `try` or `match` do."""
    outer = [each for each in statement.parents if isinstance(each, ast.If | ast.Try | ast.Match)]
    # An `elif` is an `if` inside the `else` of the one before.
    while len(outer) > 1 and getattr(outer[-2], "orelse", None) == [outer[-1]]:
        outer.pop()
    waiting = outer[-1:]
    while waiting:
        for block in blocks(waiting.pop()):
            if len(block) == 1 and isinstance(block[0], ast.If):
                waiting.append(block[0])
            elif block is not statement.block:
                yield from (each for each in block if isinstance(each, COPYABLE))


def _missing(statement: Statement) -> Iterator[tuple[str, float]]:
    """What may be missing at the end of the statement's block."""
    function, parents = statement.function, statement.parents
    if any(isinstance(each, ast.TryStar) for each in parents):
        return
    if (
        statement.loops
        and isinstance(parents[-1], ast.If)
        and parents[-1] in ast.walk(statement.loops[-1].body[-1])
    ):
        yield "break", POSSIBLE
    returns = any(isinstance(each.node, ast.Return) and each.node.value for each in function.statements)
    if not parents and returns:
        assigned = (
            each.id for other in function.statements for each in other.targets if isinstance(each, ast.Name)
        )
        names = list(dict.fromkeys([*function.parameters, *assigned]))[-MOST_COPIED:]
        yield from ((f"return {name}", LIKELY) for name in names)
    own = set(map(ast.unparse, statement.block))
    copied = dict.fromkeys(text for text in map(ast.unparse, _siblings(statement)) if text not in own)
    yield from ((text, POSSIBLE) for text in list(copied)[:MOST_COPIED])


def _first_sets_a_variable(statement: Statement) -> bool:
    """Without it there is only a NameError, which a test that expects or swallows errors would accept."""
    function = statement.function
    if not isinstance(statement.node, ast.Assign):
        return False
    earlier = function.statements[: function.statements.index(statement)]
    declared = (each.node for each in earlier if isinstance(each.node, ast.Global | ast.Nonlocal))
    known = {*function.parameters, *(name for node in declared for name in node.names)}
    known |= {each.id for other in earlier for each in other.targets if isinstance(each, ast.Name)}
    read = {
        each.id for each in function.nodes if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Load)
    }
    return any(isinstance(each, ast.Name) and each.id in read - known for each in statement.targets)


def statement_edits(statement: Statement) -> Iterator[Edit]:
    node, at = statement.node, statement.location
    span, old = span_of(node), ast.unparse(node).partition("\n")[0]
    value = node.value if isinstance(node, ast.Expr) else None
    is_skippable = isinstance(node, SKIPPABLE) and not _first_sets_a_variable(statement)
    if is_skippable or (isinstance(node, ast.Return) and statement.parents):
        # What is yielded is often computed on the spot, and is what decides whether it should be.
        yields = isinstance(value, ast.Yield) and not isinstance(value.value, ast.Name)
        yield Edit(at._replace(at="return") if yields else at, "instead", span, old, "", "skip", UNLIKELY)
    if node is not statement.block[-1] or isinstance(node, JUMPS):
        return
    yield from (Edit(at, "after", span, old, new, "insert", cost) for new, cost in _missing(statement))
    is_generator = any(isinstance(each, ast.Yield | ast.YieldFrom) for each in statement.function.nodes)
    in_group_handler = any(isinstance(each, ast.TryStar) for each in statement.parents)
    if isinstance(value, ast.Call | ast.Await) and not is_generator and not in_group_handler:
        yield Edit(at, "instead", span, old, f"return {old}", "replace", LIKELY)
