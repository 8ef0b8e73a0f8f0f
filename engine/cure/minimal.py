"""Delta debugging: of changes whose undoing cures a test, a few that are enough and each needed."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

Part = TypeVar("Part")
Judge = Callable[[list[frozenset[Part]]], list[bool]]
"""For each set, whether the test passes with it undone. The sets may be tried side by side."""

# Two changes that need each other only go together. Among more than this, trying every pair costs too much.
MOST_PAIRED = 5


class Reduction(Generic[Part]):
    """`best` always cures, so a search that is cut short still has an answer."""

    def __init__(self, likeliest_first: Sequence[Part], judge: Judge[Part], width: int) -> None:
        """Undoing all must be known to cure, and undoing none not to. `width` sets are tried at once."""
        self.best = list(likeliest_first)
        self._judge = judge
        self._width = width
        self._known: dict[frozenset[Part], bool] = {frozenset(): False, frozenset(self.best): True}

    def _first_cure(self, sets: Sequence[frozenset[Part]]) -> int | None:
        """The position of the first set that cures. It becomes the best."""
        for position, parts in enumerate(sets):
            if parts not in self._known:
                untried = (each for each in dict.fromkeys(sets[position:]) if each not in self._known)
                batch = list(itertools.islice(untried, self._width))
                self._known.update(zip(batch, self._judge(batch), strict=True))
            if self._known[parts]:
                self.best = [part for part in self.best if part in parts]
                return position
        return None

    def _shortest_prefix(self, with_first: Callable[[int], frozenset[Part]], most: int) -> int:
        """Doubling, then bisecting: the tries grow with the logarithm of the answer."""
        low, high = 0, most
        counts = [0, *(1 << power for power in range(most.bit_length()) if 1 << power < most)]
        while low < high:
            found = self._first_cure([with_first(count) for count in counts])
            failed = counts[:found]
            low, high = failed[-1] + 1 if failed else low, high if found is None else counts[found]
            steps = range(1, self._width + 1)
            counts = sorted({low + (high - low) * step // (self._width + 1) for step in steps})
        return high

    def hunt_one(self, complete: Callable[[frozenset[Part]], frozenset[Part]]) -> None:
        """For few rounds, bets that one change is enough. If the other shares fail, it is in the last."""
        suspects = list(self.best)
        # The order is mostly right, which is worth one round.
        sizes = [1, math.isqrt(len(suspects))][: self._width]
        while suspects:
            ends = list(itertools.accumulate(sizes, initial=0))
            shares = [share for start, end in itertools.pairwise(ends) if (share := suspects[start:end])]
            found = self._first_cure([complete(frozenset(share)) for share in shares])
            if found is not None and len(shares[found]) == 1:
                return
            suspects = suspects[ends[-1] :] if found is None else shares[found]
            sizes = [math.ceil(len(suspects) / (self._width + 1))] * self._width

    def close_in(self, complete: Callable[[frozenset[Part]], frozenset[Part]]) -> list[Part]:
        """Find the last change that is needed, then the last before it, and so on. Returns those.

        `complete` adds to a set what it cannot be undone without.
        """
        needed: list[Part] = []
        rest = list(self.best)

        def with_first(count: int) -> frozenset[Part]:
            return complete(frozenset([*needed, *rest[:count]]))

        def next_count() -> int:
            # Changes that need each other tend to be neighbours in the order.
            if needed and len(rest) > 1:
                found = self._first_cure([with_first(0), with_first(len(rest) - 1)])
                if found != 1:
                    return len(rest) if found is None else 0
                return self._shortest_prefix(with_first, len(rest) - 1)
            return self._shortest_prefix(with_first, len(rest))

        while count := next_count():
            needed.insert(0, rest[count - 1])
            del rest[count - 1 :]
        return needed

    def prune(self, hopeful: Sequence[Part] = ()) -> None:
        """Drop changes until none can go. `hopeful` ones are first tried alone."""
        self._first_cure([frozenset([part]) for part in hopeful if part in self.best])
        size = len(self.best) // 2
        while len(self.best) > 1:
            size = max(1, min(size, len(self.best) // 2))
            unlikeliest = self.best[::-1]
            chunks = [unlikeliest[start : start + size] for start in range(0, len(unlikeliest), size)]
            if size == 1 and len(self.best) <= MOST_PAIRED:
                chunks += map(list, itertools.combinations(unlikeliest, 2))
            if self._first_cure([frozenset(self.best).difference(chunk) for chunk in chunks]) is None:
                if size == 1:
                    return
                size //= 2
