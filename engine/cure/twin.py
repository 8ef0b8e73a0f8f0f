"""The twin: the red program with the culprits undone and nothing else, in a probe of its own."""

import ast
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.cure.likelihood import function_of
from whyred.engine.cure.tries import Change, hunks_among, options_without, variation
from whyred.engine.errors import WhyredError
from whyred.engine.lab.client import Unanswered
from whyred.engine.lab.experiments import Lab
from whyred.engine.lab.habits import Habits
from whyred.engine.lab.workshop import Workshop
from whyred.engine.probe.protocol import Variation
from whyred.engine.project.hunks import Hunk, LineMap
from whyred.engine.project.source import Function, Sources, Statement
from whyred.engine.runs import NOT_RUN, Case, Job, Line, Location, Point, Run


class Twin:
    def __init__(
        self,
        workshop: Workshop,
        undone: Sequence[Change],
        test: str,
        whole_suite: bool,
        ours: Sources,
    ) -> None:
        """Start collecting there; `passes` waits for it."""
        self.hunks = hunks_among(undone)
        self.lines = LineMap(self.hunks)
        self._workshop, self._test, self._ours = workshop, test, ours
        copy: Variation = {"tests": [test], "whole_suite": whole_suite, **variation(undone)}
        probe = workshop.start({"copy": copy}, options_without(undone, workshop.options))
        limit = workshop.options.hang_limit
        self.lab = Lab(probe, 1, limit, runs_other_code=True, habits=Habits(outside=workshop.outside))
        self.sources = Sources(probe.questions())
        self._counterpart = cache(self._find_counterpart)

    def close(self) -> None:
        self._workshop.close(self.lab.probe)

    def passes(self, like: Lab, budget: Budget) -> bool:
        """Whether the red test passes here. From then on, experiments run as they do in `like`."""
        self.lab.cores, self.lab.fresh = like.cores, like.fresh
        try:
            if self._test not in self.lab.probe.collected(budget).get("tests", ()):
                return False
            (runs,) = self.lab.unchanged([[self._test]], budget, self.lab.hang_limit)
        except (WhyredError, OutOfTime):
            return False
        return bool(runs) and runs[0].outcome == "pass"

    @cached_property
    def _in_python(self) -> list[Hunk]:
        return [hunk for hunk in self.hunks if hunk.file.is_python]

    def function_changed_by(self, hunk: Hunk) -> Function | None:
        return (
            function_of(hunk, self._ours[hunk.file.name]) if hunk.file.is_python and hunk.file.new else None
        )

    @cached_property
    def changed_functions(self) -> list[Function]:
        return list(dict.fromkeys(filter(None, map(self.function_changed_by, self.hunks))))

    @cached_property
    def changed(self) -> list[Statement]:
        """Today's statements that hold the new lines."""
        lines = (Line(hunk.file.name, line) for hunk in self._in_python if hunk.added for line in hunk.lines)
        return list(dict.fromkeys(filter(None, map(self._ours.statement, lines))))

    @cached_property
    def _old_lines(self) -> list[Line]:
        hunks = self._in_python
        return [
            Line(self.lines.name(each.file.name), line)
            for each in hunks
            for line in self.lines.restored(each)
        ]

    @cached_property
    def restored(self) -> list[Statement]:
        """Its own statements that hold the old lines."""
        return list(dict.fromkeys(filter(None, map(self.sources.statement, self._old_lines))))

    @cached_property
    def old_definitions(self) -> list[ast.stmt]:
        """The functions, methods and constants that the old lines touch."""
        found = []
        for file in dict.fromkeys(line.file for line in self._old_lines):
            top, lines = (
                self.sources[file].tree.body,
                [each.line for each in self._old_lines if each.file == file],
            )
            for node in (
                each for outer in top for each in (outer.body if isinstance(outer, ast.ClassDef) else [outer])
            ):
                if any(node.lineno <= line <= (node.end_lineno or 0) for line in lines):
                    found.append(node)
        return found

    @cached_property
    def constants(self) -> tuple[object, ...]:
        """Those of the old and the new lines."""
        nodes = [node for statement in (*self.changed, *self.restored) for node in statement.nodes]
        for definition in self.old_definitions:
            nodes += ast.walk(definition) if isinstance(definition, ast.Assign | ast.AnnAssign) else ()
        values = (node.value for node in nodes if isinstance(node, ast.Constant))
        return tuple({(type(value), value): value for value in values}.values())

    def function(self, ours: Function) -> Function | None:
        if any(hunk.file.old is None and hunk.of_file for hunk in self.lines.hunks_in(ours.file)):
            return None
        namesakes = [
            each for each in self.sources[self.lines.name(ours.file)].functions if each.name == ours.name
        ]
        # Overloads and property setters share a name.
        line = self.lines.line(ours.file, ours.node.lineno) or ours.node.lineno
        return min(namesakes, key=lambda each: abs(each.node.lineno - line), default=None)

    def statement(self, ours: Statement) -> Statement | None:
        """Its statement at the same point of the run. At a hunk, that is the first of the old lines."""
        function = self.function(ours.function)
        if not function or not function.statements:
            return None
        if ours is ours.function.statements[0]:
            return function.statements[0]
        previous = ours.function.statements[ours.function.statements.index(ours) - 1]
        for hunk in self.lines.hunks_in(ours.file):
            if previous.lines[-1] <= hunk.new_start < ours.line:
                start = self.lines.restored(hunk).start
                first = next((each for each in function.statements if each.line >= start), None)
                if first and len(first.parents) == len(ours.parents):
                    return first
        line = self.lines.line(ours.file, ours.line)
        return next((each for each in function.statements if each.line == line), None)

    def run(self, jobs: Sequence[Job], budget: Budget) -> list[Run]:
        """The same inputs, and the same writes at the same places. `NOT_RUN` where it has no such place."""
        theirs = {job: moved for job in jobs if job.case.test == self._test and (moved := self._moved(job))}
        found: dict[Job, Run] = {}
        by_place: dict[Location | None, list[Job]] = defaultdict(list)
        for job in theirs.values():
            by_place[job.change.location if job.change else None].append(job)
        for location, group in by_place.items():
            try:
                setup = self.lab.prepare([Point(location)], budget) if location else None
            except (Unanswered, OutOfTime):
                continue
            found.update(zip(group, self.lab.run(group, budget, setup), strict=True))
        return [found.get(theirs[job], NOT_RUN) if job in theirs else NOT_RUN for job in jobs]

    def _moved(self, job: Job) -> Job | None:
        case, change = job
        if rewrite := case.rewrite:
            line = self.lines.line(rewrite.file, rewrite.line)
            if not line:
                return None
            case = Case(case.test, rewrite._replace(file=self.lines.name(rewrite.file), line=line))
        if not change:
            return Job(case)
        location = self._counterpart(change.location)
        return Job(case, replace(change, location=location)) if location else None

    def _find_counterpart(self, location: Location) -> Location | None:
        ours = self._ours.statement(location)
        statement = self.statement(ours) if ours and location.at == "line" else None
        return Location(statement.file, statement.line) if statement and statement.can_be_watched else None
