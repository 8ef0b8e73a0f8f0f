"""What instrumented code calls, through the builtin name `__whyred__`."""

from __future__ import annotations

import contextlib
import re
import sys
import traceback
import zlib
from collections.abc import Iterator, Sequence
from types import FrameType
from typing import Any, Callable, NamedTuple

from ..project import Project
from ..protocol import Change, Job, Observed
from . import digest, terms
from .graph import Explorer
from .writing import Writer

NAME = "__whyred__"
# From such a message, two different results would look the same.
UNTELLING = re.compile(r"\A\Z|Full output truncated|Diff is \d+ characters long")
_frame = sys._getframe


class InjectedAssertion(AssertionError):
    """An assertion given on the command line did not hold."""


class InvalidAssertion(Exception):
    """An assertion given on the command line could not be evaluated."""


class Point(NamedTuple):
    """A hook before one statement, or as it returns."""

    owner: str | None
    terms: terms.Terms
    mentioned: Sequence[str]


class Hooks:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._writer = Writer()
        self.park: Callable[[], None] | None = None
        self.value: object = None
        self.configure({}, [])
        self.reset()

    def configure(self, job: Job, points: list[Point]) -> None:
        self.points = points
        self._look: str | None = job.get("look")
        default = (0, job["most_visits"] if self._look else 0)
        self._windows = [range(*job.get("window", {}).get(str(n), default)) for n in range(len(points))]
        self._visits = [0] * len(points)
        self.choose(job["cases"][0].get("change", {}) if job.get("cases") else {})

    def choose(self, change: Change) -> None:
        self._change = change
        self._changed_point: int = change.get("point", -1)
        self._site: int = change.get("site", -1)
        self.edit: int = change.get("edit", -1)
        guard = change.get("guard")
        self._guard = terms.Terms([guard], self.points[self._changed_point].owner) if guard else None

    def compile_writes(self, jobs: list[Job]) -> None:
        """In a station, ahead of the forks: there the compiler would cost more than the experiment."""
        for job in jobs:
            for texts in job["cases"][0].get("change", {}).get("writes", ()):
                for text in texts:
                    with contextlib.suppress(SyntaxError, ValueError):
                        terms.compiled(text, None)

    def reset(self) -> None:
        """Forget the last test."""
        # What is put back may run instrumented code.
        self._busy = True
        self._writer.take_back()
        self.failed_write = ""
        self._visits = [0] * len(self.points)
        self._rows: dict[str, list[Any]] = {}
        self._rounds: dict[str, list[int]] = {}
        self._outputs: list[int] = []
        self._raised: list[str | None] = []
        self._armed = self._busy = False
        self._changes = 0

    def findings(self) -> Observed:
        found: Observed = {"outputs": self._outputs, "raised": self._raised, "changes": self._changes}
        if self._rows:
            found.update({"rows": self._rows, "rounds": self._rounds, "bases": digest.bases})
        if any(self._visits):
            found["visits"] = self._visits
        return found

    def before(self, point: int, again: bool = False) -> bool:
        """Called before a statement. True, so that it can stand in a loop's test."""
        if self.park:
            self.park()
        if point < len(self._visits) and not self._busy:
            visit = self._visits[point]
            self._visits[point] = visit + 1
            if point == self._changed_point or visit in self._windows[point]:
                self._visit(point, visit, _frame(1), {}, again)
        return True

    def leave(self, point: int, value: object) -> None:
        """Called with what a statement is about to return or yield, which it then takes from `value`."""
        if self.park:
            self.park()
        if point < len(self._visits) and not self._busy:
            self._visits[point] += 1
            self._visit(point, self._visits[point] - 1, _frame(1), {"__return__": value}, False)
        self.value = value

    def at(self, site: int) -> bool:
        """Whether the expression or statement `site` is to be edited now."""
        return site == self._site and self._armed and not self._busy

    def _visit(self, point: int, visit: int, frame: FrameType, extra: dict[str, Any], again: bool) -> None:
        # Terms may call instrumented code, and those calls are no visits.
        self._busy = True
        try:
            if point == self._changed_point and not again:
                self._apply_change(visit, frame, extra)
            if visit in self._windows[point]:
                row = self._observe(self.points[point], frame, extra)
                rows = self._rows.setdefault(str(point), [])
                if again:
                    self._rounds.setdefault(str(point), []).append(len(rows))
                rows.append(row)
        finally:
            self._busy = False

    def _apply_change(self, visit: int, frame: FrameType, extra: dict[str, Any]) -> None:
        visits = self._change.get("visits")
        self._armed = visits is None or visit in visits
        if self._armed and self._guard:
            self._armed = self._guard.read(terms.namespace(frame, extra), bool) == (True,)
        self._changes += self._armed
        if self._armed and "writes" in self._change:
            try:
                self._writer.write(frame, self.points[self._changed_point].owner, self._change["writes"])
            except Exception as error:
                self.failed_write = type(error).__name__

    def _observe(self, point: Point, frame: FrameType, extra: dict[str, Any]) -> object:
        if self._look == "explore":
            explorer = Explorer(self._project, point.owner, point.mentioned)
            return explorer.explore(frame, {**extra, **frame.f_locals})
        names = terms.namespace(frame, extra)
        if self._look == "vet":
            return point.terms.vet(names, digest.digest)
        return point.terms.read(names, digest.show if self._look == "show" else digest.digest)

    def require(self, expression: str, owner: str | None) -> None:
        """An assertion given on the command line."""
        try:
            holds = bool(eval(terms.compiled(expression, owner), terms.namespace(_frame(1), {})))
        except Exception as error:
            raise InvalidAssertion(f"{expression} raised {type(error).__name__}: {error}") from None
        if not holds:
            raise InjectedAssertion(expression)

    def saw(self, *values: object) -> None:
        """Stands in for a test's assertion: notes the values that it would have compared."""
        self._busy = True
        try:
            self._outputs += [zlib.crc32(digest.fingerprint(v).encode(errors="replace")) for v in values]
        finally:
            self._busy = False

    @contextlib.contextmanager
    def may_raise(self, expected: Any) -> Iterator[None]:
        """Stands in for `pytest.raises`: notes whether the error came."""
        try:
            yield
        except expected as error:
            self._raised.append(type(error).__name__)
            # Where another check refuses the input, the one that is missing stays hidden.
            self.saw(error)
        else:
            self._raised.append(None)

    @contextlib.contextmanager
    def may_complain(self) -> Iterator[None]:
        """Around a test's helper, which still expects the red input's result: notes what it got instead."""
        try:
            yield
        except AssertionError as error:
            files = (frame.f_code.co_filename for frame, _ in traceback.walk_tb(error.__traceback__))
            names = list(filter(None, map(self._project.name_of, files)))
            if not self._project.is_test(names[-1]) or UNTELLING.search(str(error)):
                raise
            self.saw(error)
