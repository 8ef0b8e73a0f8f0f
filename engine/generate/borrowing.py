"""What another test's expression needs to stand in the red test: its variables' values, and its imports."""

import ast
import copy
from collections.abc import Mapping

# A variable is mostly set from a literal or one call. Beyond that it may well be set from itself.
DEEPEST = 3


def free_names(node: ast.AST) -> set[str]:
    """Those that it does not bind itself, as a lambda or a comprehension does."""
    parts = list(ast.walk(node))
    names = [part for part in parts if isinstance(part, ast.Name)]
    bound = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    return {name.id for name in names} - bound - {part.arg for part in parts if isinstance(part, ast.arg)}


class _Spelled(ast.NodeTransformer):
    def __init__(self, values: Mapping[str, ast.expr]) -> None:
        self._values = values

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return copy.deepcopy(self._values.get(node.id, node))


def spelled_out(node: ast.expr, variables: Mapping[str, ast.expr]) -> ast.expr:
    for _ in range(DEEPEST):
        used = {name: variables[name] for name in free_names(node) if name in variables}
        if not used:
            break
        node = _Spelled(used).visit(copy.deepcopy(node))
    return node


def imports_of(module: ast.Module) -> dict[str, str]:
    """For each name that it imports, a statement that would do so anywhere."""
    found = {}
    for node in module.body:
        if isinstance(node, ast.Import) or (isinstance(node, ast.ImportFrom) and not node.level):
            for alias in node.names:
                (alone := copy.copy(node)).names = [alias]
                found[alias.asname or alias.name.partition(".")[0]] = ast.unparse(alone)
    return found
