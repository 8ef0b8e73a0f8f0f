"""Mends pasted Python: output between its lines, a debugger's leftovers, errors that it hides."""

import ast
import re
from collections.abc import Sequence
from itertools import pairwise

from whyred.bot.issue.body import parse_python

SHOWN = "#> "
"""Starts a comment that holds a line of output."""
MOST_OUTPUT_LINES = 12
_LONGEST_MENDED = 10_000
_MAGIC = re.compile(r"(?m)^ *(?:%%?[a-z]+|! ?(?:pip|python)\b).*$")
_PRINT = re.compile(r"(?m)^( *)print ([\w\"'][^#\n]*)$")
OUT = re.compile(r"(?m)^Out ?\[\d+\]: ?")
_MARK_OF_OUTPUT = re.compile(r"^ *(?:[-=]*>+|Output:) +")
_DEBUGGER = re.compile(r"(?:import (?:i?pdb|pudb)|breakpoint\(\)|.*\b(?:set_trace|post_mortem)\(\))")
_TELLS = ("print", "pprint", "print_exc", "print_exception", "exception", "error", "warning")


def expression_in(text: str) -> ast.expr | None:
    try:
        (statement,) = parse_python(text.strip()).body
    except (SyntaxError, ValueError):
        return None
    return statement.value if isinstance(statement, ast.Expr) else None


def is_literal(text: str) -> bool:
    node = expression_in(text)
    try:
        ast.literal_eval(node or "")
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return False
    return True


def with_print_calls(source: str) -> str:
    """In place of Python 2's statements."""
    return _PRINT.sub(r"\1print(\2)", source)


def with_output_as_comments(source: str) -> str:
    """Raises the first SyntaxError if that does not make it Python."""
    lines, first_error = OUT.sub(SHOWN, _MAGIC.sub("", with_print_calls(source))).split("\n"), None
    for _ in range(MOST_OUTPUT_LINES if len(source) < _LONGEST_MENDED else 1):
        try:
            statements = parse_python("\n".join(lines)).body
        except SyntaxError as error:
            first_error, at = first_error or error, min(error.lineno or 1, len(lines)) - 1
            # Output follows a call.
            earlier = (line.rstrip() for line in reversed(lines[:at]) if line.strip())
            before = next((line for line in earlier if line.startswith(SHOWN) or line[0] != "#"), "")
            if not (before.endswith(")") or before.startswith(SHOWN)):
                break
            lines[at] = SHOWN + _MARK_OF_OUTPUT.sub("", lines[at])
            continue
        for call, each in pairwise(statements):
            is_alone = call.end_lineno == each.lineno - 1 and each.lineno == each.end_lineno
            if is_alone and isinstance(call, ast.Expr) and is_literal(lines[each.lineno - 1]):
                lines[each.lineno - 1] = SHOWN + lines[each.lineno - 1]
        return "\n".join(lines)
    raise first_error or SyntaxError("invalid syntax")


def remarks_on(statement: ast.stmt, lines: Sequence[str]) -> tuple[list[str], str]:
    """The comments at its end and under it, and the output that is shown there."""
    end = statement.end_lineno or statement.lineno
    rest = lines[end - 1].encode()[statement.end_col_offset :].decode(errors="replace").partition("#")[2]
    below = []
    for line in lines[end:]:
        # After an empty line, a comment is about what follows.
        if line.strip() and not line.lstrip().startswith(SHOWN if "" in below else "#"):
            break
        below.append(line.lstrip())
    comments = [line.lstrip("# ") for line in below if not line.startswith(SHOWN)]
    shown = "\n".join(line.removeprefix(SHOWN) for line in below if line.startswith(SHOWN))
    return [each for each in (rest, *comments) if each.strip()], shown


class Tidier(ast.NodeTransformer):
    """`errors` are those that the report names."""

    def __init__(self, errors: tuple[str, ...]) -> None:
        self._errors = {"", "Exception", "BaseException", *errors}
        self.uncovered_errors = False

    def visit_Expr(self, node: ast.Expr) -> ast.stmt:
        return self._unless_debugging(node)

    def visit_Import(self, node: ast.Import) -> ast.stmt:
        return self._unless_debugging(node)

    def _unless_debugging(self, node: ast.stmt) -> ast.stmt:
        return ast.copy_location(ast.Pass(), node) if _DEBUGGER.fullmatch(ast.unparse(node)) else node

    def visit_Try(self, node: ast.Try) -> ast.stmt | list[ast.stmt]:
        self.generic_visit(node)
        if not node.handlers or not all(map(self._only_tells, node.handlers)):
            return node
        self.uncovered_errors = True
        return [*node.body, *node.orelse, *node.finalbody]

    def _only_tells(self, handler: ast.ExceptHandler) -> bool:
        caught = ast.unparse(handler.type).rpartition(".")[2] if handler.type else ""
        calls = [
            each.value if isinstance(each, ast.Expr) else None
            for each in handler.body
            if not isinstance(each, ast.Import)
        ]
        names = [
            ast.unparse(each.func).rpartition(".")[2] if isinstance(each, ast.Call) else "" for each in calls
        ]
        return caught in self._errors and set(names) <= set(_TELLS)
