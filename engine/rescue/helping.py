"""With no change to undo: follows the wrong value, and looks for edits that make the red test pass."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.cure.tries import Tries
from whyred.engine.lab.experiments import Lab
from whyred.engine.localize.ranking import Localization
from whyred.engine.localize.trail import maker_of_result
from whyred.engine.logbook import Logbook
from whyred.engine.rescue.imports import rescues_on_import
from whyred.engine.rescue.search import find_rescues
from whyred.engine.rescue.vetting import vetted

# A crash gets fewer tries and less time, since its condition can be learned without an edit.
TRIES, TRIES_FOR_A_CRASH = 1500, 500
SHARE, SHARE_FOR_A_CRASH = 0.55, 0.25
# Of that share, and of what each step leaves: following, searching and vetting.
FOLLOWING, SEARCHING, VETTING = 0.2, 0.65, 0.8


def with_what_helps(
    lab: Lab, logbook: Logbook, where: Localization, tries: Callable[[], Tries], budget: Budget
) -> Localization:
    subject = where.subject
    budget = budget.share(SHARE_FOR_A_CRASH if subject.crashes else SHARE)
    with logbook.step("localize"), contextlib.suppress(OutOfTime):
        maker = maker_of_result(lab, where.sources, subject, budget.share(FOLLOWING))
        where = replace(where, clues=replace(where.clues, result_made_at=maker))
    # Each try that does not end a hang lasts until the limit.
    if subject.symptom == "hang" or not where.options.uses("rescue"):
        return where
    with logbook.step("rescue", "Looking for a change that makes it pass"):
        rescues, nearer = find_rescues(
            lab, where, TRIES_FOR_A_CRASH if subject.crashes else TRIES, budget.share(SEARCHING)
        )
        rescues = vetted(lab, where, rescues, budget.share(VETTING))
        rescues += rescues_on_import(where, tries, budget)
    return replace(where, clues=replace(where.clues, rescues=rescues, nearer=nearer))
