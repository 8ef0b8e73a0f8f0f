"""What whyred left undone for the sake of somebody's data, and the option that allows it."""

from collections.abc import Sequence

from whyred.bot.render.style import Style
from whyred.bot.render.wording import sentences, some_of
from whyred.engine.report import Failure, OutsideState, Report

_NOUNS = {"services": "the service at", "files": "the file", "commands": "the command"}


def of_failure(failure: Failure, report: Report, style: Style) -> str:
    if not failure.held_back:
        return ""
    undone = " and undid no change" if report.base else ""
    return sentences(
        style.strong(f"whyred made no experiment{undone}."),
        f"The test uses {_named(failure.held_back, style)}, where made-up values could destroy data.",
        _how_to_allow(failure.held_back, style),
    )


def of_report(report: Report, style: Style) -> list[str]:
    if not report.held_back:
        return []
    left_out = f"Some runs were left out, since they would have used {_named(report.held_back, style)}."
    return [style.text(sentences(left_out, _how_to_allow(report.held_back, style)))]


def _named(states: Sequence[OutsideState], style: Style) -> str:
    return some_of([f"{_NOUNS[each.kind]} {style.code(each.subject)}" for each in states])


def _how_to_allow(states: Sequence[OutsideState], style: Style) -> str:
    kinds = sorted({each.kind for each in states})
    flags, setting = " ".join(f"--allow {kind}" for kind in kinds), f"allow: {' '.join(kinds)}"
    return f"If nothing there needs keeping, pass {style.code(flags)} (in the action, {style.code(setting)})."
