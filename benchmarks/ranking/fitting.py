"""Fits the weights of a choice among rows of signals, so that the right row is as likely as can be."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GroupKFold

Vector = NDArray[np.float64]
FOLDS = 8
# After this many, no weight moves in its second digit.
ROUNDS = 10
# The inverse strength of the L2 penalty. From 0.2 to 2, the cross-validated count moves by 3 in 252.
STRENGTH = 0.7


@dataclass(frozen=True)
class Choice:
    """One case's functions, or the statements of its fixed function. Ties go to the earlier row."""

    package: str
    signals: Vector
    is_right: NDArray[np.bool_]

    def chances(self, weights: Vector) -> Vector:
        scores = self.signals @ weights
        odds: Vector = np.exp(scores - scores.max())
        return odds / odds.sum()

    def marks(self, weights: Vector) -> tuple[float, float, float]:
        """Whether the first row is right, whether one of the first three is, and the bits of surprise."""
        if not self.is_right.any():
            return 0, 0, 0
        chances = self.chances(weights)
        in_order = self.is_right[np.argsort(-chances, kind="stable")]
        return in_order[0], in_order[:3].any(), -np.log2(chances[self.is_right].sum())


def _comparisons(choice: Choice, weights: Vector) -> tuple[Vector, Vector]:
    """Each right row less each wrong one, and how much that comparison counts.

    With these counts, a regression on pairs has the gradient of the whole choice's likelihood.
    """
    chances, right, wrong = choice.chances(weights), choice.is_right, ~choice.is_right
    differences = choice.signals[right, None] - choice.signals[None, wrong]
    counts = chances[right, None] / chances[right].sum() * (chances[right, None] + chances[None, wrong])
    return differences.reshape(-1, len(weights)), counts.ravel()


def fit(choices: Sequence[Choice]) -> Vector:
    solvable = [each for each in choices if each.is_right.any()]
    weights = np.zeros(solvable[0].signals.shape[1])
    # Each comparison is given from both sides.
    model = LogisticRegression(C=STRENGTH / 2, fit_intercept=False, solver="newton-cholesky", warm_start=True)
    for _ in range(ROUNDS):
        comparisons = zip(*(_comparisons(each, weights) for each in solvable), strict=True)
        differences, counts = map(np.concatenate, comparisons)
        model.fit(np.vstack([differences, -differences]), np.repeat([1, 0], len(counts)), np.tile(counts, 2))
        weights = model.coef_[0].copy()
    return weights


def totals(choices: Sequence[Choice], weights: Vector) -> Vector:
    found: Vector = np.sum([each.marks(weights) for each in choices], axis=0)
    return found


def cross_validated(choices: Sequence[Choice]) -> Vector:
    """The totals, with each case under weights that were fitted without its package."""
    folds = GroupKFold(FOLDS).split(choices, groups=[each.package for each in choices])
    found = np.zeros(3)
    for fitted_on, held_out in folds:
        found += totals([choices[each] for each in held_out], fit([choices[each] for each in fitted_on]))
    return found
