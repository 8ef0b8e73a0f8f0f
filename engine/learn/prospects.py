"""Whether more experiments at a location can lead to a condition that is confirmed."""

from whyred.engine.classify.conditions import Condition
from whyred.engine.classify.fit import Fit, tally
from whyred.engine.classify.vocabulary import Vocabulary
from whyred.engine.learn.authored import is_quoted
from whyred.engine.learn.tactics import Tactics

# A third test that the change does not hold mostly mends the first two for the inputs that were tried.
MOST_OWN_TESTS = 2
# Nothing is confirmed with a lower precision or recall.
LEAST_FIT = 0.85
# With fewer runs on one side, the right test may not be among the rivals yet.
ENOUGH_TO_TELL = 8


def has_few_tests(condition: Condition, vocabulary: Vocabulary) -> bool:
    return sum(not is_quoted(atom, vocabulary) for atom in condition.atoms) <= MOST_OWN_TESTS


def has_prospects(fit: Fit, vocabulary: Vocabulary, tactics: Tactics) -> bool:
    """Experiments only add to the runs that a condition must fit, so some rival has to fit them now."""

    def could_stand(condition: Condition) -> bool:
        counts = tally(condition, fit.table, synthetic=False)
        return (
            has_few_tests(condition, vocabulary)
            and counts.recall >= LEAST_FIT
            and counts.precision >= max(LEAST_FIT, tactics.least_precision)
        )

    failing = sum(bag.fails for bag in fit.table.bags)
    if tactics.can_confirm and min(failing, len(fit.table.bags) - failing) < ENOUGH_TO_TELL:
        return True
    # A slanted boundary shows as several bounds, until states are written on both sides of it.
    has_bounds = not tactics.is_guess and any(
        sum(bool(atom.linear) for atom in each.atoms) > MOST_OWN_TESTS for each in fit.conditions[:1]
    )
    return has_bounds or any(map(could_stand, fit.conditions))
