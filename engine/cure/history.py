"""What the runs on the base say about a red test."""

import re
from typing import NamedTuple

from whyred.engine.report import History
from whyred.engine.runs import Run

# These differ between any two runs, and between the checkout and its copy.
INCIDENTAL = re.compile(r"0x[0-9a-f]+|(?<![\w.])/[\w./-]+")
# Messages are cut off, and what is incidental moves the cut.
COMPARED = 200


class Past(NamedTuple):
    today: Run
    on_old_code: Run
    """Today's test, with all changes outside the tests undone."""
    on_base: Run
    is_edited: bool
    """Whether the test's own source has changed."""

    @property
    def is_new(self) -> bool:
        return self.is_edited or self.on_base.outcome == "absent"

    @property
    def fails_alike(self) -> bool:
        return fail_alike(self.today, self.on_old_code)


def fail_alike(first: Run, second: Run) -> bool:
    def ending(run: Run) -> object:
        error = run.error
        if not error or error.type == "Hang":
            return run.outcome, run.exit_code, bool(error)
        return error.type, error.raised_by_test, INCIDENTAL.sub("", error.message)[:COMPARED]

    return first.is_red and ending(first) == ending(second)


def history_of(past: Past) -> History | None:
    if {"not-run", "abandoned"} & {past.on_old_code.outcome, past.on_base.outcome}:
        return None
    if not past.is_new:
        if "pass" in (past.on_base.outcome, past.on_old_code.outcome):
            return "passed"
        if not past.on_base.is_red:
            return None
        return "already-red" if fail_alike(past.today, past.on_base) else "red-otherwise"
    if past.on_old_code.outcome == "pass":
        return "new-test-passed"
    error = past.today.error
    if not past.fails_alike:
        return "new-code"
    if error and error.is_slip:
        return "wrong-test"
    if error and error.when != "call" and error.raised_by_test:
        return None
    return "old-disagreement" if error and error.raised_by_test else "old-bug"
