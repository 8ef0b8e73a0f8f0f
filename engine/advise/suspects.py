"""The places to look at first, each with what points to it."""

from whyred.engine.classify.printing import source_text
from whyred.engine.localize.clues import Rescue
from whyred.engine.localize.ranking import Localization
from whyred.engine.project.source import Function, Statement, expression
from whyred.engine.report import Signal, Suspect, Trial
from whyred.engine.runs import Edit, Line

MOST_SUSPECTS = 5


def trial_of(edit: Edit) -> Trial:
    if edit.is_of_statement:
        return Trial(edit.kind, edit.old, edit.new, "pass")
    return Trial(edit.kind, source_text(expression(edit.old)), source_text(expression(edit.new)), "pass")


def _facts(where: Localization, statement: Statement) -> tuple[Signal, ...]:
    subject, changes = where.subject, where.changes
    lines = {Line(statement.file, line) for line in statement.lines}
    others = (each for test, each in subject.group.lines.items() if test != subject.test)
    failing = 1 + sum(not lines.isdisjoint(each) for each in others)
    present: dict[Signal, bool] = {
        "spectrum": bool(subject.group.green) and failing > len(subject.green_tests_at(statement)),
        "slice": subject.sliced and subject.in_slice(statement),
        "traceback": statement in where.clues.stack,
        "diff": statement in changes,
        "revert": statement.function in where.culprit_functions and statement in changes,
    }
    return tuple(signal for signal, holds in present.items() if holds)


def _most_telling(rescue: Rescue) -> tuple[bool, bool, bool, float]:
    is_unjudged = rescue.keeps_green is None
    return not rescue.is_sound, not rescue.keeps_green, is_unjudged, rescue.edit.cost


def _suspect(where: Localization, statement: Statement) -> Suspect:
    score, facts = round(where.clues.suspicion[statement], 3), _facts(where, statement)
    rescues = (each for each in where.clues.rescues if each.statement is statement)
    rescue = min(rescues, key=_most_telling, default=None)
    if not rescue:
        return Suspect(statement.file, statement.line, statement.function.name, score, facts)
    edit = rescue.edit.as_written
    file, line, _ = edit.location
    function = where.sources[file].function_around(line)
    # What is known of the statement is not known of the constant that it reads.
    signals: tuple[Signal, ...] = (*(() if rescue.edit.stands_for else facts), "rescue")
    once, harms = not rescue.everywhere, rescue.keeps_green is False
    return Suspect(file, line, function.name if function else "", score, signals, trial_of(edit), once, harms)


def _outside_the_functions(where: Localization) -> list[Suspect]:
    """A crash in a lambda of some table has no statement that could be ranked."""
    innermost = () if where.site else where.subject.error.project_frames[-1:]
    return [Suspect(file, line, signals=("traceback",)) for file, line in innermost]


def suspects_of(where: Localization) -> tuple[Suspect, ...]:
    """For each of the most suspicious functions, its best statement: one with a sound edit, if it has any."""
    best: dict[Function, Statement] = {}
    mended = {each.statement for each in where.clues.rescues if each.is_sound}
    for statement in where.ranked():
        known = best.setdefault(statement.function, statement)
        if statement in mended and known not in mended:
            best[statement.function] = statement
    ranked = list(best.values())[:MOST_SUSPECTS]
    suspects = (*_outside_the_functions(where), *(_suspect(where, each) for each in ranked))
    return tuple({(each.file, each.line): each for each in suspects[:MOST_SUSPECTS]}.values())
