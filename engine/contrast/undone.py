"""Gathers what the twin shows before any condition is sought."""

import contextlib
from dataclasses import dataclass

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.contrast.difference import first_difference
from whyred.engine.cure.twin import Twin
from whyred.engine.project.source import Function
from whyred.engine.report import Difference
from whyred.engine.reproduce.subject import Subject
from whyred.engine.reproduce.survey import hang_limit
from whyred.engine.session import Session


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
    session: Session, subject: Subject, twin: Twin | None, turn_red: frozenset[str], budget: Budget
) -> Undone:
    with session.stopwatch.step("contrast", "Comparing the red run with its twin"):
        if not twin or not subject.steps or not twin.passes(session.lab, hang_limit(session), budget):
            return Undone()
        difference = None
        with contextlib.suppress(OutOfTime):
            difference = first_difference(session.lab, session.sources, subject, twin, budget)
        return Undone(twin, difference, turn_red)
