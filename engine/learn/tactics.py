"""How learning differs with the cure that labels the runs."""

from dataclasses import dataclass

from whyred.engine.classify.search import EXACT_LABELS, NOISY_LABELS, TWIN_LABELS, Weights


@dataclass(frozen=True)
class Tactics:
    weights: Weights = EXACT_LABELS
    is_guess: bool = False
    """Whether the labels rest on an edit that may be wrong."""
    has_twin: bool = False
    """Whether the place of the fault is known, and any input can be judged."""
    judges_other_tests: bool = False
    """Whether the group's other red tests can be counted as failing runs."""
    can_confirm: bool = True
    least_precision: float = 0.8
    """A condition is not shown if fewer of the inputs that it condemns do fail."""
    most_overturned: int = 4
    """So many conditions in a row may be refuted at a location. The next would only fit the new runs too."""


BY_THE_CRASH = Tactics(judges_other_tests=True)
BY_THE_TEST = Tactics()
# Each input runs twice, and the culprit is known already.
BY_A_TWIN = Tactics(TWIN_LABELS, has_twin=True, judges_other_tests=True, most_overturned=3)
# A condition that does not even fit the guess that it was learned from is not worth a line.
BY_A_GUESS = Tactics(NOISY_LABELS, is_guess=True, can_confirm=False, least_precision=0.97, most_overturned=1)
# An edit that green tests vouch for is worth showing even if its effect often stays hidden from a test.
BY_A_LIKELY_GUESS = Tactics(NOISY_LABELS, is_guess=True, least_precision=0.5)
