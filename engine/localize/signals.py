"""The named signals of each statement of the red run."""

from whyred.engine.localize.clues import Clues
from whyred.engine.project.source import Statement

Signals = dict[str, float]


def signals_of(clues: Clues) -> dict[Statement, Signals]:
    subject = clues.subject
    return {
        each: {
            "ochiai": clues.suspicion[each],
            "slice": subject.in_slice(each) * (0.5 + 0.3 / (1 + (step.distance or 0) / 10)),
            "site": (each in clues.stack[:1]) * (0.15 if subject.error.is_endless else 1.0),
            "rescue": any(r.statement is each for r in clues.rescues),
        }
        for each, step in subject.steps.items()
    }
