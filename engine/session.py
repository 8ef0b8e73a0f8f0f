"""What every step of one run shares."""

import contextlib
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from whyred.engine.lab.experiments import Lab
from whyred.engine.launcher import Launcher
from whyred.engine.options import Options, Step
from whyred.engine.project.changes import Changes
from whyred.engine.project.repository import Base
from whyred.engine.project.source import Sources


@dataclass
class Stopwatch:
    """Announces steps and adds up their time. A step inside another stops the outer one's clock."""

    progress: Callable[[str], None] | None
    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    _steps: list[str] = field(default_factory=list)
    _since: float = 0.0

    def _switch(self) -> None:
        now = time.monotonic()
        if self._steps:
            self.seconds[self._steps[-1]] += now - self._since
        self._since = now

    @contextlib.contextmanager
    def step(self, name: str, announcement: str = "") -> Iterator[None]:
        if announcement and self.progress:
            self.progress(announcement)
        self._switch()
        self._steps.append(name)
        try:
            yield
        finally:
            self._switch()
            self._steps.pop()


@dataclass(frozen=True)
class Session:
    options: Options
    launcher: Launcher
    lab: Lab
    sources: Sources
    base: Base | None
    changes: Changes
    stopwatch: Stopwatch
    resources: contextlib.ExitStack
    notes: list[str] = field(default_factory=list)

    def uses(self, step: Step) -> bool:
        return step not in self.options.without

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)
