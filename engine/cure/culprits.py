"""For one red test: the fewest changes, and the fewest lines of them, whose undoing makes it pass."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.cure.coherence import Coherence
from whyred.engine.cure.minimal import Reduction
from whyred.engine.cure.pieces import pieces
from whyred.engine.cure.tries import Change, Tries, Try, hunks_among
from whyred.engine.project.hunks import Hunk
from whyred.engine.runs import NOT_RUN

# A search that was cut short with more than this left has named nothing.
MOST_UNPROVEN = 5
# The rest of the time is for the other questions.
NARROWING_SHARE = 0.4


@dataclass(frozen=True)
class Culprits:
    """Changes that were undone, with which the test passed."""

    changes: tuple[Change, ...]
    is_minimal: bool


@dataclass(frozen=True)
class Search:
    tries: Tries
    coherence: Coherence
    tests: tuple[str, ...]
    """The red test, after those that it needs in order to fail."""
    limit: float
    likeliest_first: Callable[[Sequence[Change]], list[Change]]
    is_slow: bool

    def passes(self, sets: Sequence[frozenset[Change]], budget: Budget) -> list[bool]:
        sound = [each for each in sets if not self.coherence.breaks_syntax(hunks_among(each))]
        results = self.tries.run([Try(each, self.tests) for each in sound], self.limit, budget)
        runs = {each: result[self.tests[-1]] for each, result in zip(sound, results, strict=True)}
        if NOT_RUN in runs.values():
            budget.check()
        return [each in runs and runs[each].outcome == "pass" for each in sets]

    def complete(self, changes: frozenset[Change]) -> frozenset[Change]:
        return changes | self.coherence.complete(hunks_among(changes))

    def _reduction(self, changes: Sequence[Change], budget: Budget) -> Reduction[Change]:
        return Reduction(
            self.likeliest_first(changes), lambda sets: self.passes(sets, budget), self.tries.width
        )

    def reduce(self, curing: Sequence[Change], budget: Budget) -> Culprits | None:
        """Undoing all of `curing` must be known to cure the test."""
        reduction, everything = self._reduction(curing, budget), frozenset(curing)

        def complete(changes: frozenset[Change]) -> frozenset[Change]:
            return self.complete(changes) & everything

        try:
            if self.is_slow:
                reduction.hunt_one(complete)
            reduction.prune(reduction.close_in(complete))
        except OutOfTime:
            return Culprits(tuple(reduction.best), False) if len(reduction.best) <= MOST_UNPROVEN else None
        return Culprits(
            tuple(self.likeliest_first(self._narrowed(reduction.best, budget.share(NARROWING_SHARE)))), True
        )

    def _narrowed(self, changes: list[Change], budget: Budget) -> list[Change]:
        """Cut the hunks into pieces and drop the needless ones, for as long as that drops any."""
        with contextlib.suppress(OutOfTime):
            while True:
                cut = {each: pieces(each) if isinstance(each, Hunk) else [each] for each in changes}
                parts: list[Change] = [part for each in cut.values() for part in each]
                # Emptying a new file is not quite the same as taking it away.
                is_same = not any(each.of_file and cut[each] != [each] for each in hunks_among(changes))
                if parts == changes or not (is_same or self.passes([frozenset(parts)], budget)[0]):
                    break
                reduction = self._reduction(parts, budget)
                reduction.prune(reduction.close_in(lambda some: some))
                fewer = _rejoined(cut, reduction.best)
                if fewer == changes:
                    break
                changes = fewer
        return changes


def _rejoined(cut: Mapping[Change, Sequence[Change]], kept: Sequence[Change]) -> list[Change]:
    """The pieces that were kept, with neighbours as one again."""
    found: list[Change] = []
    for change, parts in cut.items():
        ours = [part for part in parts if part in kept]
        found += [change] if len(ours) == len(parts) else _joined(hunks_among(ours))
    return found


def _joined(parts: list[Hunk]) -> list[Hunk]:
    found: list[Hunk] = []
    for part in parts:
        if found and ((last := found[-1]).old_end, last.new_end) == (part.old_start, part.new_start):
            found[-1] = Hunk(part.file, last.old_start, part.old_end, last.new_start, part.new_end)
        else:
            found.append(part)
    return found
