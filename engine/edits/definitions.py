"""Other values for the constants, patterns, fields and decorators that a statement depends on."""

import ast
from collections.abc import Iterator
from dataclasses import replace

from whyred.engine.edits.calls import other_keywords
from whyred.engine.edits.costs import UNLIKELY, span_of
from whyred.engine.edits.literals import other_literals
from whyred.engine.edits.splicing import applied
from whyred.engine.project.definitions import Definition
from whyred.engine.project.source import Statement
from whyred.engine.reproduce.mismatch import Mismatch
from whyred.engine.runs import Edit, Location

# Each entry of a larger table would be a guess among too many.
MOST_NODES = 60
LITERAL_PARTS = (ast.Constant, ast.Tuple, ast.List, ast.Set, ast.Dict, ast.BinOp, ast.UnaryOp)


def definition_edits(definition: Definition, mismatch: Mismatch | None) -> Iterator[Edit]:
    """As they would be written in the definition's file."""
    nodes = list(ast.walk(definition.value))
    parents = {child: node for node in nodes for child in ast.iter_child_nodes(node)}
    for node in nodes if len(nodes) <= MOST_NODES else ():
        if isinstance(node, ast.Constant) and not isinstance(parents.get(node), ast.JoinedStr):
            others = other_literals(node, parents.get(node, node), mismatch)
        elif isinstance(node, ast.Call):
            others = (each for each in other_keywords(node) if each[1] < UNLIKELY)
        else:
            continue
        at = Location(definition.file, node.lineno), type(node).__name__, span_of(node), ast.unparse(node)
        yield from (Edit(*at, new, "replace", cost) for new, cost in others)


def _at_its_use(value: ast.expr, use: str) -> str | None:
    """An expression for the changed value that needs no name from the definition's module."""
    if isinstance(value, ast.Call) and ast.unparse(value.func) == "re.compile" and value.args:
        pattern = _at_its_use(value.args[0], use)
        # Unicode is the default, and excludes the flag for ASCII.
        return pattern and f"__import__('re').compile({pattern}, {use}.flags & ~__import__('re').UNICODE)"
    parts = (each for each in ast.walk(value) if isinstance(each, ast.expr))
    return ast.unparse(value) if all(isinstance(each, LITERAL_PARTS) for each in parts) else None


def edits_at_use(statement: Statement, definition: Definition, mismatch: Mismatch | None) -> Iterator[Edit]:
    """The changed value where the statement reads it, which spares importing the project again."""
    if use := definition.use:
        old = ast.unparse(use)
        for edit in definition_edits(definition, mismatch):
            if new := _at_its_use(applied(definition.value, edit), old):
                there = replace(edit, location=statement.location, node_type=type(use).__name__)
                yield replace(there, span=span_of(use), old=old, new=new, stands_for=edit)
