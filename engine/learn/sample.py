"""Step 6: selective sampling. Experiments on a condition's boundary and at its nearest neighbours.

Each search moves one feature of one run. Where the outcome does not change at the boundary that the
condition claims, it widens until it does, and then bisects down to adjacent integers or floats.
"""

import itertools
import math
import struct
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import NamedTuple

from whyred.engine.classify.conditions import Condition, Feature, Linear
from whyred.engine.classify.table import Bag
from whyred.engine.learn.synthesize import RESIZABLE, SHORTEST_STEP, Synthesizer, Writes, resized
from whyred.engine.runs import Job, Label

LineSearch = Generator[list[float], list[Label], None]

MOST_SEARCHES = 8
LONGEST_RESIZE = 5000
POINTS_PER_ROUND = 2
# Beyond it, a weighted sum would overflow.
LARGEST_NUMBER = 1e300
INTEGER_REACH = (2, 5, 20, 100, 1000, 100_000)
FLOAT_REACH = (1e-9, 1e-2, 0.5, 1, 10, 1000)


def _clear_step(number: float) -> int:
    """About a third of it, so that rounding cannot hide a slope."""
    return max(SHORTEST_STEP, int(abs(number)) // 3)


def _ordinal(number: float) -> int:
    """Floats in order, with neighbours one apart."""
    pattern: int = struct.unpack("<q", struct.pack("<d", abs(number)))[0]
    return pattern if number >= 0 else -pattern


def _from_ordinal(ordinal: int) -> float:
    number: float = struct.unpack("<d", struct.pack("<q", abs(ordinal)))[0]
    return math.copysign(number, ordinal)


def line_search(guess: float, integral: bool) -> LineSearch:
    """Yields values to try and is sent their labels, until two neighbours differ in outcome."""
    position: Callable[[float], int] = round if integral else _ordinal
    value: Callable[[int], float] = int if integral else _from_ordinal
    known: dict[int, Label] = {}

    def attempt(positions: list[int]) -> LineSearch:
        labels = yield [value(each) for each in positions]
        known.update(
            (each, label) for each, label in zip(positions, labels, strict=True) if label != "irrelevant"
        )

    def bracket() -> tuple[int, int] | None:
        ordered = sorted(known)
        changes = [(low, high) for low, high in itertools.pairwise(ordered) if known[low] != known[high]]
        return min(changes, key=lambda pair: abs(pair[0] - start), default=None)

    start = position(guess)
    yield from attempt([start - 1, start, start + 1])
    relative = [each * max(1.0, abs(guess)) for each in FLOAT_REACH]
    whole = [*INTEGER_REACH, *(each for each in relative if each > INTEGER_REACH[-1] < abs(guess))]
    for reach in whole if integral else relative:
        if bracket():
            break
        yield from attempt([position(guess - reach), position(guess + reach)])
    while (pair := bracket()) and pair[1] - pair[0] > 1:
        low, high = pair
        inner = {
            low + (high - low) * step // (POINTS_PER_ROUND + 1) for step in range(1, POINTS_PER_ROUND + 1)
        }
        yield from attempt(sorted(inner - {low}))
        if bracket() == pair:
            return


class Probing(NamedTuple):
    host: Bag
    fixed: Writes
    feature: Feature
    search: LineSearch


def _write(planner: Synthesizer, host: Bag, feature: Feature, number: float) -> tuple[str, str]:
    if feature.is_length:
        size = max(0, min(LONGEST_RESIZE, int(number)))
        return feature.term, resized(feature.term, planner.value(host, feature.term), size)
    return feature.term, repr(number)


def _probings(linear: Linear, planner: Synthesizer) -> Iterator[Probing]:
    weights = dict(linear.weights)
    for host in (planner.red, *planner.passing[:1]):
        values = {feature: planner.value(host, feature.term) for feature in weights}
        numbers = {
            feature: number
            for feature, value in values.items()
            if (number := feature.of(value)) is not None and abs(number) < LARGEST_NUMBER
        }
        movable = [
            each
            for each in numbers
            if each.term in planner.writable and (not each.is_length or values[each].type in RESIZABLE)
        ]
        if len(numbers) < len(weights):
            continue
        for feature in movable if host.is_red else movable[:1]:
            # Moving another feature first tests the boundary's slope as well as its place.
            shifts = [
                {other: numbers[other] + _clear_step(numbers[other]) * sign}
                for other in movable
                if other != feature and host.is_red
                for sign in ((1,) if feature == movable[0] else (-1,))
            ]
            for shift in [{}, *shifts]:
                rest = sum(
                    weights[other] * number
                    for other, number in {**numbers, **shift}.items()
                    if other != feature
                )
                search = line_search(
                    (linear.bound - rest) / weights[feature], isinstance(numbers[feature], int)
                )
                yield Probing(
                    host,
                    tuple(_write(planner, host, other, number) for other, number in shift.items()),
                    feature,
                    search,
                )


def sample_boundary(
    condition: Condition,
    planner: Synthesizer,
    run: Callable[[Sequence[Job]], list[Label]],
    most_steps: int | None,
) -> None:
    """Search across each of the condition's bounds, all searches in step."""
    per_atom = [
        list(_probings(atom.linear, planner))[:MOST_SEARCHES] for atom in condition.atoms if atom.linear
    ]
    active = [(probing, next(probing.search)) for probings in per_atom for probing in probings]
    for _ in itertools.islice(itertools.count(), most_steps):
        if not active:
            return
        jobs = [
            planner.job(each.host, (*each.fixed, _write(planner, each.host, each.feature, value)))
            for each, values in active
            for value in values
        ]
        labels = iter(run(jobs))
        answered = [(probing, [next(labels) for _ in values]) for probing, values in active]
        active = []
        for probing, answers in answered:
            try:
                active.append((probing, probing.search.send(answers)))
            except StopIteration:
                continue
