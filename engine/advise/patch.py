"""Chooses the edit that is offered as a patch."""

import ast
from collections.abc import Sequence

from whyred.engine.edits.splicing import patch_of
from whyred.engine.localize.clues import Rescue
from whyred.engine.localize.ranking import Localization
from whyred.engine.project.source import Function, expression
from whyred.engine.report import Patch
from whyred.engine.runs import Edit


def _is_a_dodge(edit: Edit, test: Function | None, function: Function) -> bool:
    """Whether it switches a test off for good, or spells out what only the red test has."""
    if edit.is_of_statement:
        return False
    new = expression(edit.new)
    if isinstance(new, ast.Constant) and isinstance(new.value, bool):
        return not isinstance(expression(edit.old), ast.Constant)
    constants = {node.value for node in ast.walk(new) if isinstance(node, ast.Constant)} - {0, 1, None, ""}
    return bool(test and constants.intersection(test.constants).difference(function.constants))


def only_patch(where: Localization, rescues: Sequence[Rescue]) -> Patch | None:
    """The likeliest edit that other tests vouch for, unless they accept one elsewhere too."""
    patches = [
        patch
        for each in rescues
        if each.is_sound and (where.subject.green_tests_at(each.statement) or any(each.other_red))
        if (patch := patch_for(where, each))
    ]
    return patches[0] if len({(each.file, each.line) for each in patches}) == 1 else None


def patch_for(where: Localization, rescue: Rescue) -> Patch | None:
    """The edit as a change to one line, if it can be written as one and may be a fix."""
    edit = rescue.edit.as_written
    if _is_a_dodge(edit, where.subject.function, rescue.statement.function):
        return None
    return patch_of(where.session.sources[edit.location.file], edit)
