"""Judges the edits that help the red test against the green tests and the other red ones."""

import contextlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.lab.client import Unanswered
from whyred.engine.lab.experiments import Lab
from whyred.engine.localize.clues import Rescue
from whyred.engine.localize.ranking import Localization
from whyred.engine.rescue.search import setup_for
from whyred.engine.runs import Case, Change, Job, spread

# Each that is sound costs a run of all the green tests that reach it.
MOST_VETTED, PER_STATEMENT = 24, 4
MOST_RED_CHECKED = 24
OTHER_RED = 4


def keeps_all_green(
    lab: Lab, where: Localization, rescue: Rescue, guard: str | None, budget: Budget, red: Sequence[str] = ()
) -> bool:
    """Whether these red tests, and the green ones that reach the statement, all pass with the edit."""
    tests = [*spread(red, MOST_RED_CHECKED), *where.subject.green_tests_at(rescue.statement)]
    if not tests:
        return True
    change = Change(rescue.edit.location, edit=rescue.edit, guard=guard)
    setup = setup_for(lab, [rescue.edit], budget)
    return lab.all_pass(list(dict.fromkeys(tests)), setup, change, budget)


def _judged(lab: Lab, where: Localization, rescue: Rescue, budget: Budget) -> Rescue:
    keeps_green = keeps_all_green(lab, where, rescue, None, budget)
    others = [test for test in where.subject.group.tests if test != where.subject.test]
    change = Change(rescue.edit.location, edit=rescue.edit)
    jobs = [Job(Case(test), change) for test in spread(others, OTHER_RED) if keeps_green]
    runs = lab.run(jobs, budget, setup_for(lab, [rescue.edit], budget))
    # A run that was cut short shows nothing.
    budget.check()
    return replace(rescue, keeps_green=keeps_green, other_red=tuple(run.outcome == "pass" for run in runs))


def vetted(lab: Lab, where: Localization, rescues: Sequence[Rescue], budget: Budget) -> list[Rescue]:
    """The same rescues, the likeliest first, and those judged as far as the time allows."""
    found = sorted(rescues, key=lambda each: each.edit.cost - where.score(each.statement))
    judged: Counter[object] = Counter()
    with contextlib.suppress(OutOfTime, Unanswered):
        for number, rescue in enumerate(found):
            if (
                rescue.everywhere
                and judged[rescue.statement] < PER_STATEMENT
                and judged.total() < MOST_VETTED
            ):
                judged[rescue.statement] += 1
                found[number] = _judged(lab, where, rescue, budget)
    return found
