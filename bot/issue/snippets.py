"""Mends pasted Python: output between its lines, a debugger's leftovers, errors that it hides."""

import ast
import builtins
import re
from itertools import pairwise

from whyred.bot.issue import cues
from whyred.bot.issue.body import is_python, parse_python

SHOWN = "#> "
"""Starts a comment that holds a line of output."""
REMARKED = re.compile(r"(.{0,1000}[^#\s]) {0,40}(?:#|<-+) (.{1,300})")
"""A line of output, and the reporter's remark on it."""
_MOST_MENDS = 12
_LONGEST_MENDED = 10_000
_MAGIC = re.compile(r"(?m)^ *(?:%%?[a-z]+|! ?(?:pip|python)\b).*$")
_LONG_TEXT = re.compile(r"(?s)(\"{3}.*?(?:\"{3}|\Z)|'{3}.*?(?:'{3}|\Z))")
_DOTTED_INDENT = re.compile(r"(?m)^\.{3,4}(?= +\S)")
_PRINT = re.compile(r"(?m)(^ *|; ?)print ([\w\"'\[][^#\n]*)$")
OUT = re.compile(r"(?m)^Out {0,4}(?:\[\d*\])? ?: ?")
_MARK_OF_OUTPUT = re.compile(r"^ *(?:>>> ?|(?:[-=]*>+|\u2192|Output:) +)")
_RESULT_AFTER_AN_ARROW = re.compile(r"(?m)^(?! *(?:async )?def )([^#\n]{1,300}\)) +([-=]+>|\u2192) ")
_STARTS_A_STATEMENT = re.compile(r"(?:import|from|assert|def|class) |print\b|[\w.]+ = |[a-z_][\w.]*\(|#")
_SPARE_MARK = re.compile(r"(?<=\))[)`](?= *#| *$)")
_PLAIN_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d", "''\"\"")
_DEBUGGER = re.compile(r"(?:import (?:i?pdb|pudb)|breakpoint\(\)|.*\b(?:set_trace|post_mortem)\(\))")
_TELLS = {
    "print",
    "pprint",
    "print_exc",
    "print_exception",
    "exception",
    "error",
    "warning",
    "append",
    "exit",
}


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
    lines, first_error = _as_plain_python(source).split("\n"), None
    for _ in range(_MOST_MENDS if len(source) < _LONGEST_MENDED else 1):
        try:
            statements = parse_python("\n".join(lines)).body
        except SyntaxError as error:
            first_error = first_error or error
            if not _mend(lines, min(error.lineno or 1, len(lines)) - 1):
                break
            continue
        for before, each in pairwise(statements):
            if _is_output(each, before):
                for at in range(each.lineno - 1, each.end_lineno or 0):
                    lines[at] = SHOWN + lines[at]
        return "\n".join(lines)
    raise first_error or SyntaxError("invalid syntax")


def _as_plain_python(source: str) -> str:
    """A long text may hold lines that look like a magic, as a grammar's `%import` does."""
    parts = _LONG_TEXT.split(source)
    parts[::2] = (OUT.sub(SHOWN, _MAGIC.sub("", each)) for each in parts[::2])
    source = "".join(parts)
    return source if is_python(source) else with_print_calls(_DOTTED_INDENT.sub("    ", source))


def _mend(lines: list[str], at: int) -> bool:
    """Of the line that does not parse. False if nothing is known to help."""
    line = lines[at]
    arrowless = _RESULT_AFTER_AN_ARROW.sub(r"\1  # \2 ", line).translate(_PLAIN_QUOTES)
    # Phones and editors begin a line with a capital.
    in_lower_case = re.sub(r"^(?:Import|From) ", lambda word: word[0].lower(), line)
    for mended in (arrowless, line.lstrip(), in_lower_case, _SPARE_MARK.sub("", line, count=1)):
        if mended != line and _STARTS_A_STATEMENT.match(mended.lstrip()) and is_python(mended):
            lines[at] = mended
            return True
    # Output follows a result, and may have begun some lines before the one that does not parse.
    start = at
    while start and lines[start][:1] in " }])" and lines[start - 1].strip() and at - start < _MOST_MENDS:
        start -= 1
    start = start if lines[start].startswith(("{", "[", "(")) else at
    earlier = (each.rstrip() for each in reversed(lines[:start]) if each.strip())
    before = next((each for each in earlier if each.startswith(SHOWN) or each[0] != "#"), "")
    is_a_result = re.search(r"[)\]] *(?:#.*)?$|^[\w.]+$", before[-300:]) or before.startswith(SHOWN)
    is_a_result = is_a_result or (bool(before) and line.startswith(("-> ", "=> ")))
    if not is_a_result or line.startswith(("print(", "import ", "def ", "class ")):
        return False
    rest = range(at + 1, len(lines))
    end = next((n for n in rest if not lines[n].strip() or _STARTS_A_STATEMENT.match(lines[n])), len(lines))
    lines[start:end] = [SHOWN + _MARK_OF_OUTPUT.sub("", each) for each in lines[start:end]]
    return True


def _is_output(statement: ast.stmt, before: ast.stmt) -> bool:
    """A literal under an expression, or a line such as `Expected: 3`."""
    if not isinstance(before, ast.Expr | ast.AnnAssign) or statement.col_offset:
        return False
    if isinstance(statement, ast.AnnAssign):
        return not statement.value
    is_near = statement.lineno - (before.end_lineno or 0) <= 2
    if not isinstance(statement, ast.Expr):
        return False
    is_a_display = isinstance(statement.value, ast.List | ast.Dict | ast.Set) and not is_literal(
        ast.unparse(before)
    )
    return is_near and (is_a_display or is_literal(ast.unparse(statement)))


class Tidier(ast.NodeTransformer):
    def __init__(self) -> None:
        self.uncovered_errors = False

    def visit_Expr(self, node: ast.Expr) -> ast.stmt:
        match node.value:
            # Under pytest it would do nothing, since the root logger has handlers already.
            case ast.Call(ast.Attribute(attr="basicConfig"), _, given) if "force=" not in ast.unparse(node):
                given.append(ast.keyword("force", ast.Constant(True)))
        return self._unless_debugging(node)

    def visit_Import(self, node: ast.Import) -> ast.stmt:
        return self._unless_debugging(node)

    def _unless_debugging(self, node: ast.stmt) -> ast.stmt:
        return ast.copy_location(ast.Pass(), node) if _DEBUGGER.fullmatch(ast.unparse(node)) else node

    def visit_If(self, node: ast.If) -> ast.stmt:
        """A script may check its own result, and print "BUG"."""
        self.generic_visit(node)
        if _complains(node.body) and (not node.orelse or _only_tells(node.orelse)):
            return ast.copy_location(ast.Assert(ast.UnaryOp(ast.Not(), node.test)), node)
        if _complains(node.orelse) and _only_tells(node.body):
            return ast.copy_location(ast.Assert(node.test), node)
        return node

    def visit_Try(self, node: ast.Try) -> ast.stmt | list[ast.stmt]:
        self.generic_visit(node)
        if not node.handlers or not all(map(_only_reports, node.handlers)):
            return node
        self.uncovered_errors = True
        return [*node.body, *node.orelse, *node.finalbody]


def _callees(block: list[ast.stmt]) -> set[str]:
    """The last name of each statement's call. Empty for a statement that does anything else."""
    acting = (each for each in block if not isinstance(each, ast.Import | ast.Continue))
    calls = (each.value if isinstance(each, ast.Expr) else None for each in acting)
    return {ast.unparse(each.func).rpartition(".")[2] if isinstance(each, ast.Call) else "" for each in calls}


def _only_tells(block: list[ast.stmt]) -> bool:
    return set() < _callees(block) <= _TELLS


def _only_reports(handler: ast.ExceptHandler) -> bool:
    """Whoever prints a field of the library's own error expects that error, and is puzzled by the field."""
    is_the_librarys = isinstance(handler.type, ast.Name) and not hasattr(builtins, handler.type.id)
    fields = (node.value for node in ast.walk(handler) if isinstance(node, ast.Attribute))
    reads_a_field = any(getattr(each, "id", "") == handler.name for each in fields)
    return _only_tells(handler.body) and not (is_the_librarys and reads_a_field)


def _complains(block: list[ast.stmt]) -> bool:
    nodes = (node for each in block for node in ast.walk(each) if isinstance(node, ast.Constant))
    prints = "print" in _callees(block) and _only_tells(block)
    return prints and cues.verdict(" ".join(str(each.value) for each in nodes)) == "wrong"
