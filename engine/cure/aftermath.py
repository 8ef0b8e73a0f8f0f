"""What else undoing the culprits would do: the green tests that it turns red."""

from collections.abc import Sequence

from whyred.engine.budget import Budget
from whyred.engine.cure.causes import NOTHING, Cause
from whyred.engine.cure.tries import Tries, Try
from whyred.engine.report import Undoing

# Below this many, a second process costs more than it saves.
SMALLEST_LOT = 30


def undoing_of(cause: Cause, green: Sequence[str], tries: Tries, limit: float, budget: Budget) -> Undoing:
    """`green` are in the suite's order. Those that time does not reach are not counted."""
    undone = frozenset(cause.culprits.changes)
    size = max(SMALLEST_LOT, -(-len(green) // tries.width))
    lots = [Try(undone, tuple(green[start : start + size])) for start in range(0, len(green), size)]
    runs = {test: run for lot in tries.run(lots, limit, budget.share(0.6)) for test, run in lot.items()}
    failed = tuple(test for test, run in runs.items() if run.is_red)
    turn_red: tuple[str, ...] = ()
    if failed:
        # Some fail in any copy, or in another order.
        control, again = tries.run([Try(NOTHING, failed), Try(undone, failed)], limit, budget)
        turn_red = tuple(test for test in failed if control[test].outcome == "pass" and again[test].is_red)
    checked = sum(run.outcome == "pass" for run in runs.values()) + len(turn_red)
    return Undoing(cause.other_changes, cause.tries, cause.culprits.is_minimal, checked, turn_red)
