"""Gathers what the twin shows before any condition is sought."""

import contextlib
from dataclasses import dataclass

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.contrast.difference import first_difference
from whyred.engine.cure.twin import Twin
from whyred.engine.lab.experiments import Lab
from whyred.engine.project.source import Function, Sources
from whyred.engine.report import Difference
from whyred.engine.reproduce.subject import Subject


@dataclass(frozen=True)
class Undone:
    """What is known of a failure once its culprits are."""

    twin: Twin | None = None
    """None if the culprits are changes to the tests, or the twin does not run."""
    difference: Difference | None = None
    turn_red: frozenset[str] = frozenset()

    @property
    def functions(self) -> list[Function]:
        return self.twin.changed_functions if self.twin else []


def contrast(
    lab: Lab, sources: Sources, subject: Subject, twin: Twin | None, turn_red: frozenset[str], budget: Budget
) -> Undone:
    if not twin or not subject.steps or not twin.passes(lab, budget):
        return Undone()
    difference = None
    with contextlib.suppress(OutOfTime):
        difference = first_difference(lab, sources, subject, twin, budget)
    return Undone(twin, difference, turn_red)
