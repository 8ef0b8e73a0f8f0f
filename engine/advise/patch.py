"""Writes an edit as a change to one line of the source."""

import ast
import re
from collections.abc import Sequence

from whyred.engine.classify.printing import source_text
from whyred.engine.localize.ranking import Localization
from whyred.engine.project.source import Function, Statement, expression
from whyred.engine.report import Patch
from whyred.engine.rescue.remedies import Remedy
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


def _is_a_dodge(edit: Edit, test: Function | None, function: Function) -> bool:
    """Whether it switches a test off for good, or spells out what only the red test has."""
    new = expression(edit.new)
    if isinstance(new, ast.Constant) and isinstance(new.value, bool):
        return not isinstance(expression(edit.old), ast.Constant)
    constants = {node.value for node in ast.walk(new) if isinstance(node, ast.Constant)} - {0, 1, None, ""}
    return bool(test and constants.intersection(test.constants).difference(function.constants))


def only_patch(where: Localization, remedies: Sequence[Remedy]) -> Patch | None:
    """The likeliest replacement that other tests vouch for, unless they accept one elsewhere too."""
    has_red_witnesses = len(where.subject.group.tests) > 1
    patches = [
        (each.rescue.statement, patch)
        for each in remedies
        if each.unguarded and (each.witnesses or has_red_witnesses) and each.rescue.edit.kind == "replace"
        if (patch := patch_for(where, each.rescue.statement, each.rescue.edit))
    ]
    return patches[0][1] if len({statement for statement, _ in patches}) == 1 else None


def patch_for(where: Localization, statement: Statement, edit: Edit) -> Patch | None:
    """A replacement as a change to one line, if it can be written as one and may be a fix."""
    if edit.span[0] != edit.span[2] or _is_a_dodge(edit, where.subject.function, statement.function):
        return None
    new = source_text(expression(edit.new))
    before = where.session.sources[statement.file].lines[edit.span[0] - 1]
    return Patch(statement.file, edit.span[0], before, _spliced(before, edit, new))
