"""Looks for inputs that come to the place of the fault and pass. Only they show what matters there."""

from collections.abc import Mapping

from whyred.engine.budget import Budget
from whyred.engine.generate.inputs import Inputs, Variants
from whyred.engine.generate.labelling import Labeller
from whyred.engine.runs import Case, Label

# Three times what a clause needs to be confirmed, since each clause needs its own.
ENOUGH = 24
MOST_ROUNDS = 4


def seek_near_misses(
    labeller: Labeller, inputs: Inputs, known: Mapping[Case, Label], most: int, budget: Budget
) -> dict[Case, Label]:
    """Tries the neighbours of the failing input, and breeds from whatever passes nearest.

    A round tries half of `most`.
    """
    labels: dict[Case, Label] = {}
    if not isinstance(inputs, Variants) or not labeller.places:
        return labels
    neighbours = inputs.neighbours_of([inputs.smallest_failing(known), inputs.template.source])
    for _ in range(MOST_ROUNDS):
        best = max(labeller.reached.values(), default=(False,))
        nearest = [case for case, reached in labeller.reached.items() if reached == best]
        is_there, lacks_more = best[0], 0 < len(nearest) < ENOUGH
        if budget.is_spent() or (is_there and not lacks_more):
            break
        cases = inputs.first_unseen(most // 4 if is_there else most // 2, neighbours)
        cases += inputs.more(most // 2 - len(cases), nearest) if lacks_more else []
        if not cases:
            break
        labels |= labeller.label(cases, budget, only_near=True)
    return labels
