"""Breeds labelled cases from the red test, round by round."""

from collections.abc import Mapping

from whyred.engine.budget import Budget
from whyred.engine.generate.inputs import Inputs, Variants, parents_among
from whyred.engine.generate.labelling import Labeller
from whyred.engine.runs import Case, Label

ROUND = 60
MOST_SWEPT = 80
ENOUGH_OF_EACH = 45
# Each failing case of a hang costs its whole time limit.
ENOUGH_HANGS = 8


def unlike_the_red_one(
    labeller: Labeller, inputs: Inputs, known: Mapping[Case, Label], most: int, budget: Budget
) -> dict[Case, Label]:
    """Sweeps the smallest failing case, since all that is left in it matters."""
    if not isinstance(inputs, Variants):
        return {}
    cases = inputs.swept(min(MOST_SWEPT, most), inputs.smallest_failing(known))
    return labeller.label(cases, budget)


def generate(
    labeller: Labeller,
    inputs: Inputs,
    known: Mapping[Case, Label],
    most: int,
    hangs: bool,
    budget: Budget,
) -> dict[Case, Label]:
    """Up to `most` new labelled cases, bred from those `known`. Stops early once there are enough."""
    labels: dict[Case, Label] = {}
    enough = ENOUGH_HANGS if hangs else ENOUGH_OF_EACH
    while (room := most - len(labels)) > 0 and not budget.is_spent():
        parents = parents_among({**known, **labels})
        # The red test keeps a large share: it has all that shrinking took away.
        cases = inputs.more(
            min(room, ROUND // 3 if hangs else ROUND), parents + [inputs.red] * (len(parents) // 4)
        )
        labels.update(labeller.label(cases, budget))
        counts = [list(labels.values()).count(label) for label in ("fail", "pass")]
        if not cases or min(counts) >= enough or (hangs and counts[0] >= 2 * enough):
            break
    return labels
