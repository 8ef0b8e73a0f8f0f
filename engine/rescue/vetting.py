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
# Enough to keep the cores busy. If time runs out, their verdicts are lost together.
AT_ONCE = 4


def keeps_all_green(
    lab: Lab, where: Localization, rescue: Rescue, guard: str | None, budget: Budget, red: Sequence[str] = ()
) -> bool:
    """Whether these red tests, and the green ones that reach the statement, all pass with the edit."""
    tests = [*spread(red, MOST_RED_CHECKED), *where.subject.green_tests_at(rescue.statement)]
    if not tests:
        return True
    change = Change(rescue.edit.location, edit=rescue.edit, guard=guard)
    setup = setup_for(lab, [rescue.edit], budget)
    return lab.all_pass([(change, list(dict.fromkeys(tests)))], setup, budget)[0]


def _likeliest(rescues: Sequence[Rescue]) -> list[Rescue]:
    taken: Counter[object] = Counter()
    chosen = []
    for rescue in filter(lambda each: each.everywhere, rescues):
        taken[rescue.statement] += 1
        chosen += [rescue] * (taken[rescue.statement] <= PER_STATEMENT)
    return chosen[:MOST_VETTED]


def _judged(lab: Lab, where: Localization, rescues: Sequence[Rescue], budget: Budget) -> list[Rescue]:
    subject, setup = where.subject, setup_for(lab, [each.edit for each in rescues], budget)
    changes = [Change(each.edit.location, edit=each.edit) for each in rescues]
    trials = [
        (change, subject.green_tests_at(each.statement))
        for change, each in zip(changes, rescues, strict=True)
    ]
    kept = lab.all_pass(trials, setup, budget)
    others = spread([test for test in subject.group.tests if test != subject.test], OTHER_RED)
    jobs = [
        [Job(Case(test), change) for test in others if keeps]
        for change, keeps in zip(changes, kept, strict=True)
    ]
    runs = iter(lab.run([job for some in jobs for job in some], budget, setup))
    # A run that was cut short shows nothing.
    budget.check()
    return [
        replace(each, keeps_green=keeps, other_red=tuple(next(runs).outcome == "pass" for _ in some))
        for each, keeps, some in zip(rescues, kept, jobs, strict=True)
    ]


def vetted(lab: Lab, where: Localization, rescues: Sequence[Rescue], budget: Budget) -> list[Rescue]:
    """The same rescues, the likeliest first, and those judged as far as the time allows."""
    found = sorted(rescues, key=lambda each: each.edit.cost - where.score(each.statement))
    chosen, judged = _likeliest(found), dict[Rescue, Rescue]()
    # A test that may not be run would keep the others of its batch from running.
    size = 1 if lab.outside.is_in_use else AT_ONCE
    with contextlib.suppress(OutOfTime, Unanswered):
        for start in range(0, len(chosen), size):
            some = chosen[start : start + size]
            judged.update(zip(some, _judged(lab, where, some, budget), strict=True))
    return [judged.get(each, each) for each in found]
