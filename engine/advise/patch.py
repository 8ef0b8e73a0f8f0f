"""Writes an edit as a change to one line of the source."""

import ast
import re

from whyred.engine.classify.conditions import negated
from whyred.engine.localize.ranking import Localization
from whyred.engine.project.source import Statement, expression
from whyred.engine.report import Patch
from whyred.engine.runs import Edit


def _spliced(line: str, edit: Edit, new: str) -> str:
    """The line with `new` in the edit's place, bracketed only if it must be."""
    data = line.encode()
    start, end = data[: edit.span[1]].decode(), data[edit.span[3] :].decode()

    def meaning(text: str) -> str | None:
        statement = re.sub(r"^\s*(el(?=if\b))?", "", text)
        for source in (statement, f"{statement}\n pass"):
            try:
                return ast.dump(ast.parse(source))
            except SyntaxError:
                continue
        return None

    bare, bracketed = f"{start}{new}{end}", f"{start}({new}){end}"
    is_atom = isinstance(expression(new), ast.Name | ast.Attribute | ast.Call | ast.Subscript)
    return bare if is_atom or (meaning(bare) and meaning(bare) == meaning(bracketed)) else bracketed


def patch_for(where: Localization, statement: Statement, edit: Edit, guard: str | None) -> Patch | None:
    """The edit as a change to one line, if it can be written as one."""
    lines = where.session.sources[statement.file].lines
    if edit.kind == "skip":
        before = lines[statement.line - 1]
        alone = len(statement.lines) == 1 and not before[: statement.node.col_offset].strip()
        if not guard or not alone or edit.location.at == "return":
            return None
        indent = before[: statement.node.col_offset]
        return Patch(
            statement.file,
            statement.line,
            before,
            f"{indent}if {negated(guard)}:\n{indent}    {before.lstrip()}",
        )
    if edit.span[0] != edit.span[2] or (edit.kind == "branch") != bool(guard):
        return None
    new = edit.new
    if guard:
        # The guard goes first, as it did in the experiment.
        operator, first = (ast.Or(), guard) if edit.new == "True" else (ast.And(), negated(guard))
        new = ast.unparse(ast.BoolOp(operator, [expression(first), expression(edit.old)]))
    before = lines[edit.span[0] - 1]
    return Patch(statement.file, edit.span[0], before, _spliced(before, edit, new))
