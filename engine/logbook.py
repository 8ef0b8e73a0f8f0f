"""What a run tells of itself: its steps and their time, early findings, and notes for the report."""

import contextlib
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field


class Finding(str):
    """A line of progress that is worth keeping in view while the run goes on."""


@dataclass
class Logbook:
    progress: Callable[[str], None] | None
    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    notes: list[str] = field(default_factory=list)
    _steps: list[str] = field(default_factory=list)
    _since: float = 0.0

    def _switch(self) -> None:
        now = time.monotonic()
        if self._steps:
            self.seconds[self._steps[-1]] += now - self._since
        self._since = now

    def announce(self, text: str) -> None:
        if text and self.progress:
            self.progress(text)

    @contextlib.contextmanager
    def step(self, name: str, announcement: str = "") -> Iterator[None]:
        """A step inside another stops the outer one's clock."""
        self.announce(announcement)
        self._switch()
        self._steps.append(name)
        try:
            yield
        finally:
            self._switch()
            self._steps.pop()

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)
