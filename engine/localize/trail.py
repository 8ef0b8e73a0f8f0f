"""Follows the wrong part of a result: where it was first made, and where the right one was last seen."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from whyred.engine.budget import Budget
from whyred.engine.lab.experiments import Lab
from whyred.engine.project.source import Sources, Statement
from whyred.engine.reproduce.mismatch import Mismatch
from whyred.engine.reproduce.subject import Subject, trace_limit
from whyred.engine.runs import Line

# The probe describes the values of about this many steps, so a longer run is recorded from a later point.
RECORDED_STEPS = 11_000
# A shorter value, such as `0` or `[]`, turns up everywhere by chance.
TELLING_LENGTH = 3
COMMONPLACE = {"None", "True", "False"}


class Sighting(NamedTuple):
    """Values that the red run had in hand."""

    maker: Statement | None
    """The statement that returns them, or that ran last before they were read. None for the test's."""
    reader: Statement | None
    values: str
    is_returned: bool


def record(lab: Lab, sources: Sources, subject: Subject, budget: Budget) -> list[Sighting]:
    if not subject.mismatch or subject.examples or not subject.sliced:
        return []
    end = max((step.last for step in subject.test_steps.values()), default=0)
    late = [each for each, step in subject.test_steps.items() if end - step.first < RECORDED_STEPS]
    starts = [[each.file, each.line, each.line] for each in late] if end > RECORDED_STEPS else []
    ((runs, _),) = lab.in_sequence(
        [[subject.case]], budget, trace_limit(subject.run), trace=True, record=starts, patient=True
    )
    found = runs[0].details.get("trace", {}).get("values", {}) if runs else {}
    latest: dict[int, Statement | None] = {}
    sightings = []
    for _, call, file, line, values in found.get("events", ()):
        statement = sources.statement(Line(file, line))
        statement = statement if statement in subject.steps else None
        if isinstance(values, list):
            sightings.append(Sighting(statement, statement, values[1], True))
        else:
            maker = latest.get(call, latest.get(found["calls"][call][0]))
            sightings.append(Sighting(maker, statement, "\n".join(values.values()), False))
        latest[call] = statement
    return sightings


def _holding(text: str, sightings: Sequence[Sighting]) -> list[Sighting]:
    start, end = (r"\b" if re.match(r"\w", each) else "" for each in (text[:1], text[-1:]))
    pattern = re.compile(start + re.escape(text) + end)
    return [each for each in sightings if text in each.values and pattern.search(each.values)]


def _is_telling(text: str) -> bool:
    return len(text) >= TELLING_LENGTH and text not in COMMONPLACE


def _spellings(middle: str, mismatch: Mismatch) -> Iterator[str]:
    """The part alone, then with its neighbours."""
    before, after = mismatch.before, mismatch.after
    texts = (
        (middle, before + middle, middle + after, before + middle + after) if middle else (before + after,)
    )
    return filter(_is_telling, texts)


def maker_of_result(mismatch: Mismatch, sightings: Sequence[Sighting]) -> Statement | None:
    """The first statement to return what the test got."""
    return next(
        (each.maker for each in sightings if each.is_returned and each.values == mismatch.actual.whole), None
    )


def maker_of_wrong_part(mismatch: Mismatch, sightings: Sequence[Sighting]) -> Statement | None:
    texts = [*_spellings(mismatch.wrong, mismatch), *filter(_is_telling, mismatch.actual[::-1])]
    # What the test itself hands in is wrong only beside something else.
    return next((each.maker for text in texts for each in _holding(text, sightings)[:1] if each.maker), None)


def last_with_right_part(mismatch: Mismatch, sightings: Sequence[Sighting]) -> Statement | None:
    texts = _spellings(mismatch.right, mismatch)
    return next(
        (each.reader for text in texts for each in reversed(_holding(text, sightings)) if each.reader), None
    )
