"""What every step of one run shares."""

import contextlib
import posixpath
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from whyred.engine.lab.experiments import Lab
from whyred.engine.lab.outside import Outside
from whyred.engine.lab.workshop import Workshop
from whyred.engine.options import Options, Step
from whyred.engine.probe.protocol import Questions
from whyred.engine.project.changes import Changes
from whyred.engine.project.source import Function, Sources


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
    workshop: Workshop
    lab: Lab
    sources: Sources
    changes: Changes
    stopwatch: Stopwatch
    resources: contextlib.ExitStack
    rootdir: str = ""
    """The folder that test ids start from, relative to the root."""
    notes: list[str] = field(default_factory=list)

    @property
    def outside(self) -> Outside:
        return self.lab.habits.outside

    @property
    def probe(self) -> Questions:
        return self.lab.probe.questions()

    def uses(self, step: Step) -> bool:
        return step not in self.options.without

    def file_of(self, test: str) -> str:
        return posixpath.normpath(posixpath.join(self.rootdir, test.partition("::")[0]))

    def function_of(self, test: str) -> Function | None:
        ((definition, _, _),) = self.probe.outlines([test])
        return self.sources[definition[0]].function_from(definition[1]) if definition else None

    def functions_named(self, name: str) -> list[Function]:
        """The project's own, by the name that an error gives: qualified, from Python 3.10 on."""
        files = self.probe.mentions(f"def {name.rpartition('.')[2]}")
        functions = (function for file in files for function in self.sources[file].functions)
        return [each for each in functions if f".{each.name}".endswith(f".{name}")]

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)
