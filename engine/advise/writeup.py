"""From studies to explanations, each with the edit or the value that was shown to help."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from whyred.engine.advise.evidence import explanation_of
from whyred.engine.advise.suspects import trial_of
from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.lab.client import Unanswered
from whyred.engine.lab.experiments import Lab
from whyred.engine.learn.study import Study
from whyred.engine.learn.verdict import is_confirmed
from whyred.engine.localize.clues import Rescue
from whyred.engine.localize.ranking import Localization
from whyred.engine.project.source import Function
from whyred.engine.report import Explanation
from whyred.engine.reproduce.sharing import tests_sharing
from whyred.engine.rescue.vetting import keeps_all_green
from whyred.engine.runs import Location

MOST_EXPLANATIONS = 3
# A further explanation may score this much worse than the first.
RUNNER_UP_MARGIN = 4
MOST_CHECKED = 3


def write_up(
    where: Localization, studies: Sequence[Study], trusted: bool, rescues: Sequence[Rescue], budget: Budget
) -> list[Explanation]:
    """The best study of each function. `trusted` says whether their oracle is good enough to confirm by."""
    found: dict[Function, Explanation] = {}
    with contextlib.suppress(OutOfTime, Unanswered):
        for study in studies:
            location = study.candidate.location
            statement = study.statement
            too_weak = len(found) == MOST_EXPLANATIONS or (
                found and study.score > studies[0].score + RUNNER_UP_MARGIN
            )
            if not statement or statement.function in found or too_weak:
                continue
            here = sorted(
                (
                    each
                    for each in rescues
                    if each.statement.function is statement.function and not each.edit.stands_for
                ),
                key=lambda each: each.edit.location != location and each is not rescues[0],
            )
            confirmed = trusted and is_confirmed(study)
            if explanation := explanation_of(
                where,
                study,
                confirmed,
                here[0].edit if here and here[0].edit.location == location else None,
                not found,
                budget,
            ):
                found[statement.function] = explanation
                if len(found) == 1:
                    found[statement.function] = _with_rescue(study.lab, where, explanation, here, budget)
    return list(found.values())


def _with_rescue(
    lab: Lab, where: Localization, explanation: Explanation, rescues: Sequence[Rescue], budget: Budget
) -> Explanation:
    """Add the first edit that, made wherever the condition holds, passes the red tests and the green ones."""
    red = (where.subject.test, *tests_sharing(lab, where.subject, explanation, budget))
    location = Location(explanation.file, explanation.line, explanation.at)
    for rescue in rescues[:MOST_CHECKED]:
        edit = rescue.edit
        # The condition is only known to be valid at its own line.
        guarded = edit.location == location and keeps_all_green(
            lab, where, rescue, explanation.fails_when, budget, red
        )
        if guarded:
            stay_green = len(where.subject.green_tests_at(rescue.statement))
            return replace(explanation, trials=(trial_of(edit),), stay_green=stay_green)
    return explanation
