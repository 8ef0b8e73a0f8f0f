"""Fits the signals' weights, so that the statement that was fixed outranks the others of its case."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GroupKFold

Vector = NDArray[np.float64]
FOLDS = 8
ROUNDS = 4
# The inverse strength of the L2 penalty. From 0.25 to 3, the cross-validated score moves by 3 in 211.
STRENGTH = 0.5
# Only the best rivals matter for what comes first.
RIVALS = 5
# The right line counts for this much of the right function.
LINE_WORTH = 0.3


@dataclass(frozen=True)
class Sample:
    """One case. Each statement has a row."""

    name: str
    package: str
    signals: Vector
    functions: NDArray[np.int64]
    in_fixed_function: NDArray[np.bool_]
    at_fix: NDArray[np.bool_]
    """The statements of those functions that are nearest to a changed line."""

    def best_of_each_function(self, weights: Vector) -> NDArray[np.int64]:
        order = np.argsort(-(self.signals @ weights), kind="stable")
        _, firsts = np.unique(self.functions[order], return_index=True)
        return order[np.sort(firsts)]

    def marks(self, weights: Vector) -> tuple[bool, bool, bool]:
        """Whether the first function is right, one of the first three, and the first statement."""
        best = self.best_of_each_function(weights)
        right = self.in_fixed_function[best]
        return bool(right[:1].any()), bool(right[:3].any()), bool(self.at_fix[best[:1]].any())


def _comparisons(sample: Sample, weights: Vector) -> list[tuple[Vector, float]]:
    """The fixed statement less each of its strongest rivals, with how much that comparison counts."""
    scores = sample.signals @ weights
    fixed = sample.signals[np.where(sample.at_fix, scores, -np.inf).argmax()]
    others = [each for each in sample.best_of_each_function(weights) if not sample.in_fixed_function[each]]
    beside = np.flatnonzero(sample.in_fixed_function & ~sample.at_fix)
    found = []
    for rivals, worth in (
        (others[:RIVALS], 1.0),
        (list(beside[np.argsort(-scores[beside])][:RIVALS]), LINE_WORTH),
    ):
        found += [(fixed - sample.signals[each], worth / np.sqrt(len(rivals))) for each in rivals]
    return found


def fit(samples: Sequence[Sample]) -> Vector:
    """Each round adds the rivals that the last round's weights rank highest."""
    solvable = [each for each in samples if each.at_fix.any()]
    centred = (each.signals[each.at_fix].mean(axis=0) - each.signals.mean(axis=0) for each in solvable)
    weights: Vector = np.mean(list(centred), axis=0)
    comparisons: list[tuple[Vector, float]] = []
    for done in range(1, ROUNDS + 1):
        comparisons += [each for sample in solvable for each in _comparisons(sample, weights)]
        differences, counts = (np.array(column) for column in zip(*comparisons, strict=True))
        model = LogisticRegression(C=STRENGTH / (2 * done), fit_intercept=False, max_iter=500)
        model.fit(np.vstack([differences, -differences]), np.repeat([1, 0], len(counts)), np.tile(counts, 2))
        weights = model.coef_[0]
    return weights


def cross_validated(samples: Sequence[Sample]) -> NDArray[np.bool_]:
    """The marks of each case, under weights that were fitted without its package."""
    marks = np.zeros((len(samples), 3), dtype=bool)
    for fitted_on, held_out in GroupKFold(FOLDS).split(samples, groups=[each.package for each in samples]):
        weights = fit([samples[each] for each in fitted_on])
        marks[held_out] = [samples[each].marks(weights) for each in held_out]
    return marks
