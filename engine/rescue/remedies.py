"""Turns rescues into patches: an edit, under a guard if need be, that the red and the green tests accept."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from whyred.engine.budget import Budget
from whyred.engine.classify.conditions import Condition
from whyred.engine.classify.fit import Fit, tally
from whyred.engine.classify.search import EXACT_LABELS
from whyred.engine.classify.table import Bag, Table
from whyred.engine.features.discover import discover
from whyred.engine.features.written import edit_hint
from whyred.engine.lab.experiments import Lab
from whyred.engine.localize.clues import Rescue
from whyred.engine.localize.ranking import Localization
from whyred.engine.rescue.search import setup_for
from whyred.engine.runs import Case, Change, Job, Run

MOST_LOCATIONS = 10
PER_LOCATION = 3
# For each place. A guard that fewer green tests have met would fit by chance.
FEWEST_GREEN, MOST_GREEN = 12, 40
# The rest of the time is for trying the guards.
OBSERVING_SHARE = 0.3
# With one red state, any longer condition would separate it from the green ones by chance.
LONGEST_GUARD = 2.8
# An edit that fits by luck mostly has company, at other lines that as few tests reach.
CONVINCING_WITNESSES, WITNESSES_IF_ALONE = 3, 1
# An edit that needs a guard is as doubtful as the dearest that needs none, and more so with a long guard.
GUARDED, PER_GUARD_LOSS = 1.4, 0.6
# Under a guard, one way of bending the statement is as good as another; a branch is the plainest.
GUARDED_EDIT = 0.3


@dataclass(frozen=True)
class Remedy:
    rescue: Rescue
    condition: Condition | None
    """What sets the red state apart from the green ones there."""
    unguarded: bool
    """Whether the green tests accept the edit at every visit."""
    witnesses: int
    """How many green tests reach it."""
    doubt: float
    is_alone: bool
    """Whether the green tests accept an edit at no other line."""
    breakage: float = 0.0
    """The share of generated inputs that ran before and raise or hang with it."""

    @property
    def is_convincing(self) -> bool:
        """Whether the patched program is likely enough to be right for its verdicts to confirm anything."""
        fewest = WITNESSES_IF_ALONE if self.is_alone else CONVINCING_WITNESSES
        return self.unguarded and self.rescue.edit.may_be_a_fix and self.witnesses >= fewest

    @property
    def change(self) -> Change:
        guard = None if self.unguarded or not self.condition else self.condition.text
        return Change(self.rescue.edit.location, edit=self.rescue.edit, guard=guard)


def patched_runner(lab: Lab, remedy: Remedy, budget: Budget) -> Callable[[Sequence[Case], Budget], list[Run]]:
    setup = setup_for(lab, [remedy.rescue.edit], budget)
    return lambda cases, time: lab.run([Job(case, remedy.change) for case in cases], time, setup)


def _shortlist(where: Localization, rescues: Sequence[Rescue]) -> list[Rescue]:
    chosen: list[Rescue] = []
    for rescue in sorted(rescues, key=lambda each: each.edit.cost - where.score(each.statement)):
        locations = [each.edit.location for each in chosen]
        known = rescue.edit.location in locations
        if locations.count(rescue.edit.location) < PER_LOCATION and (
            known or len(set(locations)) < MOST_LOCATIONS
        ):
            chosen.append(rescue)
    return chosen


def _bags(rescue: Rescue, red: Run, green: Sequence[tuple[Job, Run]], job: Job) -> Iterator[Bag]:
    at = rescue.edit.location
    rows = [tuple(row) for row in red.rows.get(at, ())]
    known = rescue.visit is not None and rescue.visit < len(rows)
    needed = [rows[rescue.visit or 0]] if known else rows
    yield Bag(job, True, tuple(dict.fromkeys(needed)), is_red=True)
    if known and not rescue.everywhere:
        # Somewhere among the red run's other visits the edit does harm.
        others = tuple(row for row in dict.fromkeys(rows) if row not in needed)
        yield Bag(Job(job.case, Change(at, edit=rescue.edit)), False, others)
    for each, run in green:
        if run.outcome == "pass" and run.rows.get(at):
            yield Bag(
                each,
                False,
                tuple(dict.fromkeys(map(tuple, run.rows[at]))),
                is_unlabelled=each.case.rewrite is not None,
            )


def find_remedies(
    lab: Lab, where: Localization, rescues: Sequence[Rescue], variants: Sequence[Case], budget: Budget
) -> list[Remedy]:
    """The rescues that survive as patches, most plausible first."""
    subject = where.subject
    chosen = _shortlist(where, [each for each in rescues if not each.edit.stands_for])
    visits = {each.edit.location: each.visit for each in reversed(chosen)}
    vocabularies = (
        {
            each.location: each
            for each in discover(
                lab,
                where.sources,
                where.options.show_values,
                subject,
                subject.case,
                visits,
                partial(edit_hint, [each.edit for each in chosen if each.everywhere]),
                budget,
            )
        }
        if chosen
        else {}
    )
    if not vocabularies:
        return []
    per_location = max(FEWEST_GREEN, 2 * MOST_GREEN // len(vocabularies))
    tests = (
        test
        for each in chosen
        for test in subject.sample_of_green(each.statement, min(MOST_GREEN, per_location), lab.habits.seconds)
    )
    jobs = [Job(subject.case), *(Job(Case(test)) for test in dict.fromkeys(tests)), *map(Job, variants)]
    red, *green = lab.run(
        jobs,
        budget.share(OBSERVING_SHARE),
        lab.prepare([each.point for each in vocabularies.values()], budget),
        "digest",
    )
    fits: dict[object, Fit] = {}
    remedies = []
    for rescue in chosen:
        vocabulary = vocabularies.get(rescue.edit.location)
        if not vocabulary or not red.rows.get(rescue.edit.location) or budget.is_spent():
            continue
        key = (rescue.edit.location, rescue.visit, rescue.everywhere)
        if key not in fits:
            bags = list(_bags(rescue, red, list(zip(jobs[1:], green, strict=True)), jobs[0]))
            fits[key] = Fit(
                Table(vocabulary.point.terms, bags), vocabulary, lab.bases, EXACT_LABELS, thorough=False
            )
        if remedy := _remedy(lab, where, rescue, fits[key], budget):
            remedies.append(remedy)
    return sorted(remedies, key=lambda each: each.doubt)


def _remedy(lab: Lab, where: Localization, rescue: Rescue, fit: Fit, budget: Budget) -> Remedy | None:
    witnesses = len(where.subject.green_tests_at(rescue.statement))
    separating = [
        each
        for each in fit.conditions
        if each.cost <= LONGEST_GUARD and not tally(each, fit.table, synthetic=False).wrong
    ]
    unguarded = bool(rescue.keeps_green)
    condition = separating[0] if separating else None
    if not unguarded:
        setup = setup_for(lab, [rescue.edit], budget)
        jobs = [
            Job(where.subject.case, Change(rescue.edit.location, edit=rescue.edit, guard=each.text))
            for each in separating
        ]
        runs = lab.run(jobs, budget, setup)
        condition = next(
            (each for each, run in zip(separating, runs, strict=True) if run.outcome == "pass"), None
        )
        if not condition:
            return None
    if unguarded or not condition:
        unlikeliness = rescue.edit.cost
    else:
        unlikeliness = GUARDED + GUARDED_EDIT * rescue.edit.may_be_a_fix + PER_GUARD_LOSS * condition.loss
    doubt = unlikeliness - where.score(rescue.statement)
    is_alone = all(each.statement is rescue.statement for each in where.clues.rescues if each.is_sound)
    return Remedy(rescue, condition, unguarded, witnesses, doubt, is_alone)
