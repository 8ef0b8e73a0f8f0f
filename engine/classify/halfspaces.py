"""The paper's classifier: maximum-margin half-spaces, joined by its Algorithm 1, with small integer weights.

The paper learns when a run passes, as a conjunction. Its negation, one clause per half-space, is ours.
"""

import itertools
import math
import warnings
from collections.abc import Iterator, Sequence

import numpy as np

from whyred.engine.classify.conditions import Atom, Condition, Feature
from whyred.engine.classify.table import Numbers, Table
from whyred.engine.classify.thresholds import bound_between, opposite

MOST_HALF_SPACES = 3
LARGEST_WEIGHT = 12
MOST_FITS = 40
HARD_MARGIN = 1e7


def _separable(passing: Numbers, failing: Numbers) -> bool:
    """Asked of a linear program first: on inseparable points a hard-margin SVM grinds for seconds."""
    from scipy.optimize import linprog

    signed = np.vstack([np.c_[passing, np.ones(len(passing))], -np.c_[failing, np.ones(len(failing))]])
    result = linprog(np.zeros(signed.shape[1]), A_ub=signed, b_ub=-np.ones(len(signed)), bounds=(None, None))
    return bool(result.status == 0)


def max_margin_weights(passing: Numbers, failing: Numbers) -> tuple[int, ...] | None:
    """Small integers under which every failing point sums higher than every passing one."""
    points = np.vstack([passing, failing])
    centre, spread = np.median(points, axis=0), points.std(axis=0)
    spread[spread == 0] = 1
    if not _separable((passing - centre) / spread, (failing - centre) / spread):
        return None
    from sklearn.svm import SVC

    labels = np.r_[np.zeros(len(passing)), np.ones(len(failing))]
    machine = SVC(kernel="linear", C=HARD_MARGIN, max_iter=200_000)
    with warnings.catch_warnings():
        # An unconverged direction is still checked exactly below.
        warnings.simplefilter("ignore")
        direction = machine.fit((points - centre) / spread, labels).coef_[0] / spread
    if not direction.any():
        return None
    # Few small weights first: the largest as 1, 2, 3, ...; then the smallest as 1.
    scales = [size / np.abs(direction).max() for size in range(1, LARGEST_WEIGHT + 1)]
    for scale in [*scales, *(1 / abs(each) for each in direction if each)]:
        weights = np.round(direction * scale)
        if np.abs(weights).max() <= 10_000 and (passing @ weights).max() < (failing @ weights).min():
            divisor = math.gcd(*(int(weight) for weight in weights))
            return tuple(int(weight) // divisor for weight in weights)
    return None


def _atom(
    features: Sequence[Feature],
    weights: tuple[int, ...],
    passing: Numbers,
    failing: Numbers,
    plain: Sequence[float],
) -> Atom:
    sign = 1 if next(weight for weight in weights if weight) > 0 else -1
    vector = sign * np.array(weights, np.float64)
    below, above = (passing, failing)[::sign]
    used = tuple(
        (feature, sign * weight) for feature, weight in zip(features, weights, strict=True) if weight
    )
    integral = bool(np.all(np.vstack([passing, failing]) % 1 == 0))
    linear, is_plain = bound_between(
        used, float((below @ vector).max()), float((above @ vector).min()), plain, integral
    )
    cost = (
        0.8
        + 0.3 * len(used)
        + (0 if is_plain else 0.6)
        + sum(0.25 * math.log2(abs(weight)) for _, weight in used)
    )
    return Atom.comparing(linear if sign > 0 else opposite(linear), cost, not is_plain)


def separate(
    features: Sequence[Feature], passing: Numbers, failing: Numbers, plain: Sequence[float]
) -> list[Atom] | None:
    """Algorithm 1: one half-space if that will do, else one at a time, each cutting off a failing point."""
    if weights := max_margin_weights(passing, failing):
        return [_atom(features, weights, passing, failing, plain)]
    found: list[Atom] = []
    while len(failing):
        weights = max_margin_weights(passing, failing[:1])
        if not weights or len(found) == MOST_HALF_SPACES:
            return None
        cut_off = failing @ weights > (passing @ weights).max()
        found.append(_atom(features, weights, passing, failing[cut_off], plain))
        failing = failing[~cut_off]
    return found


def _points(table: Table, features: Sequence[Feature]) -> tuple[Numbers, Numbers] | None:
    """All the passing states, and of each failing run the last state that no passing run shares."""
    matrix = np.column_stack([feature.read(table) for feature in features])
    usable = (np.abs(matrix) < 1e15).all(axis=1)
    passing = np.unique(matrix[table.passing_rows & usable], axis=0)
    cleared = set(map(tuple, passing.tolist()))
    rows = np.flatnonzero(table.failing_rows & usable)
    last = {
        table.bag_of[row]: point
        for row, point in zip(rows, map(tuple, matrix[rows].tolist()), strict=True)
        if point not in cleared
    }
    if not len(passing) or len(last) < sum(bag.fails and bool(bag.rows) for bag in table.bags):
        return None
    return passing, np.array(list(dict.fromkeys(last.values())))


def linear_conditions(
    table: Table, features: Sequence[Feature], most_combined: int, plain: Sequence[float]
) -> Iterator[Condition]:
    """For each combination of features that separates the states, fewest features first, its condition."""
    combinations = (
        each for size in range(2, most_combined + 1) for each in itertools.combinations(features, size)
    )
    consistent = ((each, points) for each in combinations if (points := _points(table, each)))
    for combination, points in itertools.islice(consistent, MOST_FITS):
        if atoms := separate(combination, *points, plain):
            yield Condition(tuple((atom,) for atom in atoms))
