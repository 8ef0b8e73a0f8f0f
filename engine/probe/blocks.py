"""The blocks of statements directly inside a node."""

from __future__ import annotations

import ast
from collections.abc import Iterator


def blocks(node: ast.AST) -> Iterator[list[ast.stmt]]:
    """In the order of the source, and without empty ones."""
    for name in ("body", "handlers", "cases", "orelse", "finalbody"):
        value = getattr(node, name, None)
        if isinstance(value, list) and value:
            yield from [value] if isinstance(value[0], ast.stmt) else (part.body for part in value)
