"""Chooses the edit that is offered as a patch."""

import ast
from collections.abc import Sequence

from whyred.engine.edits.literals import as_expected
from whyred.engine.edits.splicing import patch_of
from whyred.engine.localize.clues import Rescue
from whyred.engine.localize.ranking import Localization
from whyred.engine.project.source import Function, Statement, expression
from whyred.engine.report import Explanation, Patch
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Edit, Line


def _is_a_dodge(edit: Edit, subject: Subject, function: Function) -> bool:
    """Whether it turns something computed into a constant, or spells out what only the red test has."""
    if edit.is_of_statement:
        return False
    old, new, test = expression(edit.old), expression(edit.new), subject.function
    if isinstance(new, ast.Constant) and not isinstance(old, ast.Constant):
        return True
    if (
        isinstance(old, ast.Constant)
        and subject.mismatch
        and edit.new in dict(as_expected(old.value, subject.mismatch))
    ):
        return True
    constants = {node.value for node in ast.walk(new) if isinstance(node, ast.Constant)} - {0, 1, None, ""}
    return bool(test and constants.intersection(test.constants).difference(function.constants))


def _steers_round_the_crash(where: Localization, statement: Statement) -> bool:
    """Whether it is a branch around a failing line, and tests nothing that the line works on."""
    within = (each for each in where.clues.stack if statement.node in each.parents)
    return statement.is_branch and any(not statement.words & each.words - {"self"} for each in within)


def _ends_its_function(statement: Statement) -> bool:
    """Anywhere else, a `return` also cuts off what follows."""
    outer = (each for each in statement.function.statements if each.node in statement.parents)
    return not statement.loops and all(each.node is each.block[-1] for each in (*outer, statement))


def _is_vouched_for(where: Localization, rescue: Rescue) -> bool:
    """With no other test to object, almost any edit would pass. Using a lost value takes no luck."""
    old, new = rescue.edit.old, rescue.edit.new
    returns_it = new == f"return {old}" and _ends_its_function(rescue.statement)
    uses_a_lost_value = returns_it or new == f"await {old}"
    return bool(where.subject.green_tests_at(rescue.statement)) or any(rescue.other_red) or uses_a_lost_value


def only_patch(where: Localization, rescues: Sequence[Rescue]) -> Patch | None:
    """The likeliest edit that is vouched for, if no other line has one and the ranking agrees."""
    found = [
        (each.statement, patch)
        for each in rescues
        if each.is_sound and _is_vouched_for(where, each)
        if (patch := _patch_for(where, each))
    ]
    is_alone = len({(patch.file, patch.line) for _, patch in found}) == 1
    if not is_alone or _steers_round_the_crash(where, found[0][0]):
        return None
    return found[0][1] if found[0][0].function is where.ranked()[0].function else None


def patch_beside(where: Localization, explanation: Explanation) -> Patch | None:
    """An edit that is vouched for, where the condition's value is made or else where it is used."""
    origin = explanation.advice.origin if explanation.advice else None
    here = where.sources.statement(Line(explanation.file, explanation.line))
    sound = [each for each in where.clues.rescues if each.is_sound and _is_vouched_for(where, each)]
    making = [
        each
        for each in sound
        if origin
        and each.statement.file == origin.file
        and origin.line <= each.statement.line <= origin.end_line
    ]
    using = [each for each in sound if here and each.statement.node in (here.node, *here.parents)]
    possible = (each for each in making + using if not _steers_round_the_crash(where, each.statement))
    return next(filter(None, (_patch_for(where, each) for each in possible)), None)


def _patch_for(where: Localization, rescue: Rescue) -> Patch | None:
    """The edit as a change to one line, if it can be written as one and may be a fix."""
    edit = rescue.edit.as_written
    if _is_a_dodge(edit, where.subject, rescue.statement.function):
        return None
    return patch_of(where.sources[edit.location.file], edit)
