"""The exact learner for one feature: every bound worth trying, written with the plainest number that fits."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from whyred.engine.classify.conditions import OPPOSITE, Atom, Comparison, Feature, Linear
from whyred.engine.classify.table import Numbers, Table

MOST_CUTS = 6
MOST_CONSTANTS = 8
PLAIN, ARBITRARY = 1.05, 1.9


def roundest(low: float, high: float) -> float:
    """The number with the fewest digits that is above `low` and at most `high`."""
    if low < 0 <= high:
        return 0.0
    if not math.isfinite(high - low):
        return high
    for digits in range(-math.ceil(math.log10(max(abs(low), abs(high)))), 18):
        candidate = round((low + high) / 2, digits)
        if low < candidate <= high:
            return candidate
    return high


def bound_between(
    weights: tuple[tuple[Feature, int], ...], low: float, high: float, plain: Sequence[float], integral: bool
) -> tuple[Linear, bool]:
    """A half-space that holds at `high` and not at `low`, and whether its bound is one of `plain`."""
    for constant in plain:
        if low < constant <= high:
            return Linear(weights, ">=", constant), True
        if low <= constant < high:
            return Linear(weights, ">", constant), True
    bound = roundest(low, high)
    return Linear(weights, ">=", float(math.ceil(bound)) if integral else bound), False


def opposite(linear: Linear) -> Linear:
    return Linear(linear.weights, OPPOSITE[linear.comparison], linear.bound)


def _cuts(table: Table, values: Numbers) -> list[float]:
    """Values from which on a run might fail: the red run's, and the lowest that keep most failing runs."""
    rows = table.failing_rows & np.isfinite(values)
    highest = np.full(len(table.bags), -np.inf)
    np.maximum.at(highest, table.bag_of[rows], values[rows])
    keeping = np.unique(highest[np.isfinite(highest)])
    cleared = values[table.passing_rows & np.isfinite(values)]
    above_passing = keeping[keeping > cleared.max()][:1] if len(cleared) else keeping[:0]
    spread = keeping[:: max(1, len(keeping) // MOST_CUTS)]
    red = np.unique(values[table.red_rows & np.isfinite(values)])[-2:]
    return [float(cut) for cut in np.unique(np.concatenate([keeping[:3], above_passing, spread, red]))]


def threshold_atoms(
    table: Table, feature: Feature, constants: Sequence[float], surcharge: Callable[[float], float]
) -> Iterator[Atom]:
    values = feature.read(table)
    distinct = np.unique(values[np.isfinite(values)])
    if not len(distinct):
        return
    weights = ((feature, 1),)
    integral = bool(np.all(distinct == np.round(distinct)))
    inside = [constant for constant in constants if distinct[0] <= constant <= distinct[-1]]
    inside = sorted(inside, key=surcharge)[:MOST_CONSTANTS]
    comparisons: tuple[Comparison, ...] = ("==", "!=", ">", "<", ">=", "<=")
    for rank, constant in enumerate(inside):
        cost = PLAIN + 0.02 * rank + surcharge(constant)
        for comparison in comparisons:
            yield Atom.comparing(Linear(weights, comparison, constant), cost + 0.15 * (comparison == "!="))
    gaps = [(int(np.searchsorted(distinct, cut)), True) for cut in _cuts(table, values)]
    gaps += [(int(np.searchsorted(distinct, -cut)) + 1, False) for cut in _cuts(table, -values)]
    for position, upward in gaps:
        if 0 < position < len(distinct):
            linear, is_plain = bound_between(
                weights, float(distinct[position - 1]), float(distinct[position]), inside, integral
            )
            if not is_plain:
                yield Atom.comparing(linear if upward else opposite(linear), ARBITRARY, is_fitted=True)
