"""How unlikely each sort of edit is as the real fix. Cheap edits are tried first."""

import ast
import copy
from typing import Any

# The mistakes that every list of common ones has: a bound, or None taken for empty.
CLASSIC = 0.4
# One name, number or keyword in place of its near neighbour.
LIKELY = 0.7
# Changes what the expression computes.
POSSIBLE = 0.9
# Removes or reverses something that the author wrote on purpose.
UNLIKELY = 1.1
# Seldom a fix, but it shows that the value matters.
REMOTE = 1.4
# Added for a returned value, which any edit can bend towards the expected one.
OF_A_RESULT = 0.4

Alternative = tuple[str, float]
"""Source to put in an expression's place, and its cost."""


def changed(node: Any, **fields: object) -> str:
    """The source of a node with other fields."""
    other = copy.copy(node)
    vars(other).update(fields)
    return ast.unparse(other)


def span_of(node: ast.expr | ast.stmt) -> tuple[int, int, int, int]:
    return node.lineno, node.col_offset, node.end_lineno or 0, node.end_col_offset or 0
