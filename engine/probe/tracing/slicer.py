"""A dynamic backward slice of the red test: the statements that its failure depends on.

Each execution of a statement is a step. A step depends on the steps that last wrote what it reads
(variables, fields, items, output), on the branches that led to it, and on the calls that it made.
"""

from __future__ import annotations

import collections
import re
import sys
import threading
from types import CodeType, FrameType
from typing import Any

from ..project import Project
from ..protocol import Trace
from .accesses import Accesses, Statement
from .recorder import Recorder

MOST_STEPS = 100_000
# A helper that calls no more than these only looks at a result that it was given.
LOOKING = {
    "__eq__",
    "__ne__",
    "__hash__",
    "__repr__",
    "__str__",
    "__len__",
    "__iter__",
    "__getitem__",
    "__bool__",
}
MISSING_ERROR = re.compile("DID NOT (RAISE|WARN)| not raised")


class _Activation:
    """One frame's part of the trace."""

    def __init__(self, slicer: Slicer, file: str, first_line: int, statements: dict[int, Statement]) -> None:
        self.slicer = slicer
        self.file = file
        self.first_line = first_line
        self.statements = statements
        self.caller: _Activation | None = None
        self.call_step = self.step = self.number = -1
        self.error: tuple[int, str] | None = None
        self.statement: Statement | None = None
        self.written: dict[str, tuple[int, ...]] = {}
        self.branches: dict[int, int] = {}

    def __call__(self, frame: FrameType, event: str, argument: Any) -> Any:
        slicer = self.slicer
        if event == "line":
            statement = self.statements.get(frame.f_lineno)
            # The lines of one statement are one step, unless a loop has come round.
            if statement and (statement is not self.statement or statement.line == statement.last_line):
                slicer.begin_step(self, statement, frame)
        elif event == "return":
            if self.caller and self.caller.step >= 0 and self.step >= 0:
                slicer.needs[self.caller.step].append(self.step)
            if slicer.recorder and self.statement:
                place = self.step, self.number, self.file
                slicer.recorder.left(*place, self.statement.line, frame, argument, self.error)
        elif event == "exception" and self.step >= 0:
            # An `await` or a loop ends with one of these, and goes on.
            if slicer.recorder and self.statement and argument[0] not in (StopIteration, StopAsyncIteration):
                self.error = self.statement.line, slicer.recorder.error_text(argument[1])
            slicer.raised.append((id(argument[1]), self.step))
        return self


class Slicer:
    def __init__(self, project: Project, recorder: Recorder | None = None) -> None:
        self.recorder = recorder
        self._project = project
        self._accesses = Accesses(project)
        self._places: list[tuple[str, int]] = []
        self._stored: dict[object, int] = {}
        self._entries: dict[tuple[str, int], None] = {}
        self._helpers: set[tuple[str, int]] = set()
        self._streams: dict[str, list[int]] = collections.defaultdict(list)
        self._complete = True
        self._body_starts = MOST_STEPS
        self.needs: list[list[int]] = []
        self.raised: list[tuple[int, int]] = []

    def start(self) -> None:
        threading.settrace(self._on_call)
        sys.settrace(self._on_call)

    def body_starts(self) -> None:
        self._body_starts = len(self._places)

    def stop(self) -> None:
        sys.settrace(None)
        threading.settrace(None)  # type: ignore[arg-type,unused-ignore]

    def _on_call(self, frame: FrameType, event: str, argument: object) -> _Activation | None:
        code: CodeType = frame.f_code
        file = self._project.name_of(code.co_filename)
        if not file or code.co_name.startswith("<") or not self._complete:
            return None
        activation = frame.f_trace
        if not isinstance(activation, _Activation):
            statements = self._accesses.statements(file, code.co_firstlineno)
            activation = _Activation(self, file, code.co_firstlineno, statements)
        outer = frame.f_back
        while outer and not isinstance(outer.f_trace, _Activation):
            outer = outer.f_back
        caller = outer.f_trace if outer else None
        if isinstance(caller, _Activation):
            activation.caller = caller
            if activation.call_step < 0:
                activation.call_step = caller.step
            if self._project.is_test(caller.file) and not self._project.is_test(file):
                self._entries[file, code.co_firstlineno] = None
                self._note_helpers(None if code.co_name in LOOKING else caller)
        if self.recorder and activation.number < 0:
            activation.number = self.recorder.call(
                activation.caller.number if activation.caller else -1, code.co_name
            )
        return activation

    def _note_helpers(self, caller: _Activation | None) -> None:
        seen = set()
        # Generators can come to be each other's callers.
        while caller and caller not in seen and self._project.is_test(caller.file):
            seen.add(caller)
            self._helpers.add((caller.file, caller.first_line))
            caller = caller.caller

    def begin_step(self, activation: _Activation, statement: Statement, frame: FrameType) -> None:
        step = len(self._places)
        if step >= MOST_STEPS:
            self._complete = False
            self.stop()
            return
        written, stored, variables = activation.written, self._stored, frame.f_locals
        needs = [activation.branches[line] for line in statement.controls if line in activation.branches]
        needs.append(activation.call_step)
        for name in statement.names_read:
            # A name that this frame has not written is an argument, a global or a closure's.
            if name in written:
                needs += written[name]
            elif name not in frame.f_code.co_varnames:
                needs.append(stored.get((activation.file, name), -1))
        needs += [stored.get(slot, -1) for slot in statement.slots_read(variables, frame.f_globals)]
        for stream in statement.streams_read:
            # Later reads find the earlier writes through this step.
            needs += self._streams[stream]
            self._streams[stream] = [step]
        for stream in statement.streams_written:
            self._streams[stream].append(step)
        for slot in statement.slots_written(variables, frame.f_globals):
            stored[slot] = step
        for name in statement.names_written:
            written[name] = (step,)
            stored[activation.file, name] = step
        for name in statement.names_skippable:
            # A branch that could have written a name bears on it even when it did not.
            written[name] = (*written.get(name, ())[-3:], step)
        activation.branches[statement.line] = activation.step = step
        activation.statement = statement
        self._places.append((activation.file, statement.line))
        self.needs.append(needs)
        if self.recorder:
            self.recorder.step(step, activation.number, activation.file, statement, frame)

    def findings(self, error: BaseException | None) -> Trace:
        distances = self._distances(self._criterion(error))
        found: dict[tuple[str, int], list[Any]] = {}
        for step, place in enumerate(self._places):
            entry = found.setdefault(place, [*place, 0, step, step, None])
            entry[2] += 1
            entry[4] = step
            if step in distances and (entry[5] is None or distances[step] < entry[5]):
                entry[5] = distances[step]
        return {
            "statements": list(found.values()),
            "project": sorted({file for file, _ in found if not self._project.is_test(file)}),
            "entries": list(self._entries),
            "helpers": sorted(self._helpers),
            "body_starts": self._body_starts,
            "complete": self._complete,
            "values": self.recorder.findings(distances) if self.recorder else {},
        }

    def _criterion(self, error: BaseException | None) -> list[int]:
        steps = [step for raised, step in self.raised if raised == id(error)][:1]
        if steps and not MISSING_ERROR.search(str(error)):
            return steps
        # A missing error or a hang is raised by no statement, so start from the last ones that ran.
        ours = [step for step, (file, _) in enumerate(self._places) if not self._project.is_test(file)]
        return steps + ours[-2:]

    def _distances(self, criterion: list[int]) -> dict[int, int]:
        distances = dict.fromkeys(criterion, 0)
        queue = collections.deque(criterion)
        while queue:
            step = queue.popleft()
            for earlier in self.needs[step]:
                if earlier >= 0 and earlier not in distances:
                    distances[earlier] = distances[step] + 1
                    queue.append(earlier)
        return distances
