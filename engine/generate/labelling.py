"""Runs generated cases and labels them, noting how near to the fault the passing ones come."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from whyred.engine.budget import Budget
from whyred.engine.lab.experiments import Lab
from whyred.engine.oracle.labels import Oracle
from whyred.engine.runs import Case, Job, Label, Location, Point


@dataclass(frozen=True)
class Labeller:
    lab: Lab
    oracle: Oracle
    places: Sequence[Location] = ()
    """Where the condition is likeliest to be, best first."""
    reached: dict[Case, tuple[bool, ...]] = field(default_factory=dict)
    """For each passing case that came to one of them, which."""

    def label(self, cases: Sequence[Case], budget: Budget, only_near: bool = False) -> dict[Case, Label]:
        """With `only_near`, those that come to none of the places are left out, which spares the oracle."""
        if budget.is_spent():
            return {}
        setup = self.lab.prepare(map(Point, self.places), budget) if self.places else None
        jobs = list(map(Job, cases))
        runs = dict(zip(jobs, self.lab.run(jobs, budget, setup), strict=True))
        near = {job: run for job, run in runs.items() if any(run.visits.values())}
        runs = near if only_near else runs
        labels = dict(zip(runs, self.oracle.label(list(runs), list(runs.values()), budget), strict=True))
        for job, run in near.items():
            if labels[job] == "pass":
                self.reached[job.case] = tuple(bool(run.visits.get(place)) for place in self.places)
        return {job.case: label for job, label in labels.items()}

    def near_misses(self) -> list[Case]:
        """The passing cases that came to one of the places, the nearest first."""
        return sorted(self.reached, key=self.reached.__getitem__, reverse=True)
