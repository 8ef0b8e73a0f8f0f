"""The red test under study, and what one traced run says about it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from whyred.engine.budget import Budget
from whyred.engine.grouping import Group, symptom_of
from whyred.engine.report import Symptom
from whyred.engine.runs import Case, Error, Line, Run
from whyred.engine.session import Session
from whyred.engine.source import Function, Statement

# Tracing is this much slower than running, at worst, and is cut off after a fixed number of steps.
TRACE_SECONDS = 6.0
HANG_TRACE_SECONDS = 0.5


@dataclass(frozen=True)
class Step:
    """How one statement took part in the red run."""

    visits: int = 1
    first: int = 0
    last: int = 0
    """When it last ran, counted in statements."""
    distance: int | None = None
    """How many dependencies lie between it and the failure. None outside the slice."""


@dataclass(frozen=True)
class Subject:
    group: Group
    test: str
    run: Run
    error: Error
    steps: Mapping[Statement, Step]
    """The project's statements that it runs."""
    sliced: bool
    entries: tuple[Function, ...]
    """The project's functions that the test calls directly."""
    function: Function | None
    """The test's own."""
    facts: Mapping[str, Any]

    @property
    def case(self) -> Case:
        return Case(self.test)

    @property
    def symptom(self) -> Symptom:
        return symptom_of(self.run)

    @cached_property
    def _reaching(self) -> Mapping[Line, list[str]]:
        found: dict[Line, list[str]] = {}
        for test, lines in self.group.green.items():
            for line in lines:
                found.setdefault(line, []).append(test)
        return found

    def green_tests_at(self, statement: Statement) -> list[str]:
        tests = (self._reaching.get(Line(statement.file, line), ()) for line in statement.lines)
        return list(dict.fromkeys(test for some in tests for test in some))

    def in_slice(self, statement: Statement) -> bool:
        return statement in self.steps and (not self.sliced or self.steps[statement].distance is not None)


def examine(session: Session, group: Group, test: str, run: Run, error: Error, budget: Budget) -> Subject:
    hangs = symptom_of(run) == "hang"
    limit = HANG_TRACE_SECONDS if hangs else TRACE_SECONDS + 3 * run.seconds
    (runs,) = session.lab.unchanged([[test]], budget, limit, trace=True, patient=True)
    details = runs[0].details if runs else {}
    trace, facts = details.get("trace", {}), details.get("test", {})
    sliced = bool(trace.get("complete")) and session.uses("slice")
    traced = {Line(file, line): Step(*numbers) for file, line, *numbers in trace.get("statements", ())}
    lines = group.lines.get(test) or frozenset().union(*group.lines.values())
    steps = {}
    for line in sorted(
        {*lines, *error.project_frames, *(line for line in traced if line.file in trace["project"])}
    ):
        if statement := session.sources.statement(line):
            steps[statement] = traced.get(statement.place, Step())
    entries = (session.sources[file].function_from(line) for file, line in trace.get("entries", ()))
    file, line = facts.get("definition") or (None, 0)
    function = session.sources[file].function_from(line) if file else None
    return Subject(group, test, run, error, steps, sliced, tuple(filter(None, entries)), function, facts)
