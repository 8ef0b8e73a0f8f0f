"""Time limits."""

import time
from dataclasses import dataclass, field
from typing import Self


class OutOfTime(Exception):
    """The budget ran out. Whoever catches this keeps the best result so far."""


@dataclass
class _Shared:
    hit: bool = False


@dataclass(frozen=True)
class Budget:
    deadline: float
    _shared: _Shared = field(default_factory=_Shared)

    @classmethod
    def of(cls, seconds: float) -> Self:
        return cls(time.monotonic() + seconds)

    @property
    def left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def was_hit(self) -> bool:
        """Whether this budget or any share of it cut work short."""
        return self._shared.hit

    def share(self, fraction: float) -> "Budget":
        """A part of what is left."""
        return Budget(time.monotonic() + self.left * fraction, self._shared)

    def note_hit(self) -> None:
        self._shared.hit = True

    def is_spent(self) -> bool:
        if not self.left:
            self.note_hit()
        return not self.left

    def check(self) -> None:
        if self.is_spent():
            raise OutOfTime
