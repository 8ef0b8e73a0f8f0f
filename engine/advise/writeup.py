"""From studies to explanations, each with the edit or the value that was shown to help."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from whyred.engine.advise.evidence import explanation_of
from whyred.engine.advise.patch import patch_for
from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.classify.printing import source_text
from whyred.engine.lab.experiments import Unplaceable
from whyred.engine.learn.study import Study
from whyred.engine.learn.verdict import is_confirmed
from whyred.engine.localize.candidates import is_check
from whyred.engine.localize.ranking import Localization
from whyred.engine.project.source import Function, expression
from whyred.engine.report import Explanation, Suspect, Trial
from whyred.engine.reproduce.sharing import tests_sharing
from whyred.engine.rescue.remedies import keeps_all_green
from whyred.engine.rescue.search import Rescue, find_plain_edits
from whyred.engine.runs import Edit, Line, Location

MOST_EXPLANATIONS = 3
# A further explanation may score this much worse than the first.
RUNNER_UP_MARGIN = 4
MOST_CHECKED = 3
PATCH_TRIES = 32


def write_up(
    where: Localization, studies: Sequence[Study], trusted: bool, rescues: Sequence[Rescue], budget: Budget
) -> list[Explanation]:
    """The best study of each function. `trusted` says whether their oracle is good enough to confirm by."""
    found: dict[Function, Explanation] = {}
    with where.session.stopwatch.step("advise"), contextlib.suppress(OutOfTime, Unplaceable):
        for study in studies:
            location = study.candidate.location
            statement = where.session.sources.statement(location)
            too_weak = len(found) == MOST_EXPLANATIONS or (
                found and study.score > studies[0].score + RUNNER_UP_MARGIN
            )
            if not statement or statement.function in found or too_weak:
                continue
            here = sorted(
                (each for each in rescues if each.statement.function is statement.function),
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
                    found[statement.function] = _with_rescue(where, explanation, here, budget)
    return list(found.values())


def _with_rescue(
    where: Localization, explanation: Explanation, rescues: Sequence[Rescue], budget: Budget
) -> Explanation:
    """Add the first edit that, made wherever the condition holds, passes the red tests and the green ones."""
    red = tests_sharing(where.session, where.subject, explanation, budget)
    location = Location(explanation.file, explanation.line, explanation.at)
    for rescue in rescues[:MOST_CHECKED]:
        edit = rescue.edit
        # The condition is only known to be valid at its own line.
        guarded = edit.location == location and keeps_all_green(
            where, rescue, explanation.fails_when, budget, red
        )
        plain = (
            edit.kind == "replace" and rescue.everywhere and keeps_all_green(where, rescue, None, budget, red)
        )
        if guarded or plain:
            return replace(
                explanation,
                trials=(_trial(edit),) if guarded else (),
                stay_green=len(where.subject.green_tests_at(rescue.statement)) if guarded else None,
                # Under a guard, an edit only steers round the failing case.
                patch=patch_for(where, rescue.statement, edit) if plain else None,
            )
    return explanation


def _trial(edit: Edit) -> Trial:
    if edit.kind == "skip":
        return Trial(edit.kind, edit.old, edit.new, "pass")
    return Trial(edit.kind, source_text(expression(edit.old)), source_text(expression(edit.new)), "pass")


def with_its_rescue(
    where: Localization, suspect: Suspect, rescues: Sequence[Rescue], budget: Budget
) -> Suspect:
    best = next((each for each in rescues if each.statement.place == (suspect.file, suspect.line)), None)
    if not best:
        return suspect
    suspect = replace(suspect, rescue=_trial(best.edit), rescued_once=not best.everywhere)
    with contextlib.suppress(OutOfTime, Unplaceable):
        if best.everywhere and not keeps_all_green(where, best, None, budget) and budget.left:
            return replace(suspect, rescue_harms=True)
    return suspect


def with_patch(where: Localization, explanation: Explanation, budget: Budget) -> Explanation:
    """For a crash: look for a one-line edit where the value is made, or where it is used."""
    session, subject = where.session, where.subject
    site = session.sources.site_of(subject.error)
    # Skipping the check that raised rescues nothing.
    checks = [site.node, *site.parents[-1:]] if site and is_check(session, site) else []
    origin = explanation.advice.origin if explanation.advice else None
    here = session.sources.statement(Line(explanation.file, explanation.line))
    making = [
        each
        for each in subject.steps
        if origin and each.file == origin.file and origin.line <= each.line <= origin.end_line
    ]
    using = [each for each in subject.steps if here and each.node in (here.node, *here.parents)]
    eligible = set(where.ranked())
    # With no green test to object, almost any edit would pass.
    statements = [
        each
        for each in dict.fromkeys([*making, *using])
        if each in eligible and each.node not in checks and subject.green_tests_at(each)
    ]
    with session.stopwatch.step("rescue"), contextlib.suppress(OutOfTime, Unplaceable):
        red = tests_sharing(session, subject, explanation, budget)
        for rescue in (
            find_plain_edits(where, statements, PATCH_TRIES, budget)[:MOST_CHECKED] if statements else ()
        ):
            if keeps_all_green(where, rescue, None, budget, red):
                return replace(explanation, patch=patch_for(where, rescue.statement, rescue.edit))
    return explanation
