"""Whether an edit that does not make the red test pass at least brings it nearer to that."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from whyred.engine.reproduce.mismatch import TOKEN
from whyred.engine.runs import Error, Operand, Run


# Most edits leave the result as it was.
@lru_cache
def _likeness(left: Operand, right: Operand) -> float:
    """The share of their words and signs that both have."""
    ours, theirs = (Counter(TOKEN.findall(side.whole)) for side in (left, right))
    return 2 * (ours & theirs).total() / max(1, ours.total() + theirs.total())


def _line_of_test(error: Error) -> int | None:
    return next((frame.line for frame in error.frames if frame.in_test), None)


def comes_nearer(run: Run, red: Error, compared: Sequence[Operand]) -> bool:
    """The test now fails further down, or at the same assertion with two sides that are more alike."""
    line, red_line = run.error and _line_of_test(run.error), _line_of_test(red)
    if not run.changes or not line or not red_line:
        return False
    if line == red_line and len(run.compared) == len(compared) == 2:
        return _likeness(*run.compared) > _likeness(*compared)
    return line > red_line
