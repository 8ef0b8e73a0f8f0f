"""Makes an edit: in an expression, or as a change to one line of the source."""

import ast
import copy
import io
import re
import tokenize

from whyred.engine.classify.printing import source_text
from whyred.engine.edits.costs import span_of
from whyred.engine.project.newer_syntax import as_written
from whyred.engine.project.source import SourceFile, expression
from whyred.engine.report import Patch
from whyred.engine.runs import Edit


def applied(value: ast.expr, edit: Edit) -> ast.expr:
    """A copy of an expression, with the edit made if it lies inside."""

    class Replacer(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            is_there = isinstance(node, ast.expr) and (type(node).__name__, span_of(node)) == (
                edit.node_type,
                edit.span,
            )
            return expression(edit.new) if is_there else self.generic_visit(node)

    return expression(ast.unparse(Replacer().visit(copy.deepcopy(value))))


def _spliced(line: str, edit: Edit, new: str) -> str:
    """The line with `new` in the edit's place, bracketed only if it must be."""
    data = line.encode()
    start, end = data[: edit.span[1]].decode(), data[edit.span[3] :].decode()

    def meaning(text: str) -> str | None:
        statement = re.sub(r"^\s*(el(?=if\b))?", "", text)
        for source in (statement, f"{statement}\n pass", f"{statement}\ndef _(): pass"):
            try:
                return ast.dump(ast.parse(source))
            except SyntaxError:
                continue
        return None

    bare, bracketed = f"{start}{new}{end}", f"{start}({new}){end}"
    is_atom = isinstance(expression(new), ast.Name | ast.Constant | ast.Attribute | ast.Call | ast.Subscript)
    return bare if is_atom or (meaning(bare) and meaning(bare) == meaning(bracketed)) else bracketed


def patch_of(source: SourceFile, edit: Edit) -> Patch | None:
    """None if it takes more than one line."""
    first, column, last, end = edit.span
    line = source.lines[last - 1]
    if edit.node_type == "after":
        indent = source.lines[first - 1][:column]
        return None if indent.strip() else Patch(source.name, last, line, f"{line}\n{indent}{edit.new}")
    if first != last:
        return None
    if edit.is_of_statement:
        data = line.encode()
        return Patch(source.name, last, line, data[:column].decode() + edit.new + data[end:].decode())
    return Patch(source.name, last, line, _spliced(line, edit, source_text(expression(edit.new))))


def file_with(source: SourceFile, start: int, end: int, text: str) -> tuple[str, bytes] | None:
    """The file's name and content, with `text` in place of the lines after `start`, up to `end`."""
    content = "\n".join([*source.lines[:start], as_written(text), *source.lines[end:], ""])
    try:
        encoding, _ = tokenize.detect_encoding(io.BytesIO(content.encode()).readline)
        return source.name, content.encode(encoding)
    except (SyntaxError, UnicodeError):
        return None
