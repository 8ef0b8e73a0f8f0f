"""Notes the values that each step of a traced run reads and returns, to set them against another run's.

No code of the project runs for it, so it changes nothing.
"""

from __future__ import annotations

import collections
import dis
import enum
import inspect
import itertools
import re
from collections.abc import Sequence
from types import FrameType
from typing import Any

from ..hooking.graph import CODE
from ..protocol import Recording
from ..spelling import as_users
from .accesses import UNKNOWN, Statement

# Describing values is slow, and two runs usually part soon after they first could.
MOST_STEPS = 15_000
MOST_ITEMS = 24
LONGEST_TEXT = 600
PLAIN = (type(None), bool, float, complex, range, slice, type(...))
# Their reprs are short, and hold all that there is to them.
VALUE_MODULES = {"datetime", "decimal", "fractions", "pathlib", "pathlib._local", "re", "uuid", "zoneinfo"}
BRACKETS = {list: "[]", tuple: "()", set: "{}", frozenset: "{}", collections.deque: "[]"}
SCRATCH = re.compile(r"/[^\s'\"]*/whyred-[^/]+/jobs/[\d-]+")


def _listed(items: list[str], size: int) -> str:
    return ", ".join(items + [f"... {size} in all"] * (size > len(items)))


def outline(value: Any, depth: int = 3, fields: bool = False) -> str:
    """Like a repr. With `fields`, an object of a class that we do not know is given by its attributes."""
    kind = type(value)
    if kind in PLAIN or kind.__module__ in VALUE_MODULES:
        return repr(value)
    if issubclass(kind, enum.Enum):
        return f"{kind.__name__}.{value._name_}"
    if issubclass(kind, int):
        return int.__repr__(value) if int.bit_length(value) < 1000 else "<a huge int>"
    for text in (str, bytes):
        if issubclass(kind, text):
            return repr(text.__getitem__(value, slice(LONGEST_TEXT)))
    if kind.__module__ == "numpy" and hasattr(kind, "tolist") and value.size <= MOST_ITEMS:
        return outline(value.tolist(), depth)
    if issubclass(kind, dict) and depth:
        pairs = itertools.islice(dict.items(value), MOST_ITEMS)
        items = [f"{outline(key, 1)}: {outline(item, depth - 1, fields)}" for key, item in pairs]
        return f"{{{_listed(items, dict.__len__(value))}}}"
    base: Any = next((each for each in BRACKETS if issubclass(kind, each)), None)
    if base and depth:
        items = [
            outline(item, depth - 1, fields) for item in itertools.islice(base.__iter__(value), MOST_ITEMS)
        ]
        inside = _listed(sorted(items) if base in (set, frozenset) else items, base.__len__(value))
        return BRACKETS[base][0] + inside + "," * (base is tuple and len(items) == 1) + BRACKETS[base][1]
    if fields and depth and not issubclass(kind, CODE):
        try:
            pairs = itertools.islice(object.__getattribute__(value, "__dict__").items(), MOST_ITEMS)
        except AttributeError:
            return f"<{kind.__name__}>"
        return f"{kind.__name__}({', '.join(f'{name}={outline(item, 1)}' for name, item in pairs)})"
    return f"<{kind.__name__}>"


class Recorder:
    def __init__(self, starts: Sequence[tuple[str, int, int]] | None) -> None:
        """`starts` are (file, first line, last line) of the code before which both runs are the same."""
        self._starts = starts
        self._calls: dict[tuple[int, str, int], int] = {}
        self._counts: collections.Counter[tuple[int, str]] = collections.Counter()
        self._events: list[list[Any]] = []

    def call(self, caller: int, name: str) -> int:
        """A number for a frame. Its caller, its name and which such call it is identify it in another run."""
        self._counts[caller, name] += 1
        return self._calls.setdefault((caller, name, self._counts[caller, name]), len(self._calls))

    def _is_on(self, file: str, line: int) -> bool:
        if self._starts and any(file == name and first <= line <= last for name, first, last in self._starts):
            self._starts = None
        return not self._starts and len(self._events) < MOST_STEPS

    def _shown(self, value: object, fields: bool = False) -> str:
        try:
            text = outline(value, fields=fields)
        except Exception:
            return "<?>"
        return (as_users(SCRATCH.sub("<tmp>", text)) if "/" in text else text)[: 2 * LONGEST_TEXT]

    def step(self, step: int, call: int, file: str, statement: Statement, frame: FrameType) -> None:
        if self._is_on(file, statement.line):
            read = statement.values_read(frame.f_locals, frame.f_globals)
            values = {
                text: self._shown(value)
                for text, value in read
                if value is not UNKNOWN and not issubclass(type(value), CODE)
            }
            self._events.append([step, call, file, statement.line, values])

    def error_text(self, error: BaseException) -> str:
        return f"{type(error).__name__}({', '.join(map(self._shown, error.args[:2]))})"

    def left(
        self,
        step: int,
        call: int,
        file: str,
        line: int,
        frame: FrameType,
        value: object,
        error: tuple[int, str] | None,
    ) -> None:
        """`error` is the frame's latest, with its line. Python reports every way out as a return."""
        if not self._is_on(file, line):
            return
        instruction = dis.opname[frame.f_code.co_code[frame.f_lasti]]
        returns, pauses = instruction.startswith("RETURN"), instruction.startswith(("YIELD", "RESUME"))
        if pauses if frame.f_code.co_flags & inspect.CO_GENERATOR else returns:
            self._events.append([step, call, file, line, ["return", self._shown(value, fields=True)]])
        elif error and not returns and not pauses:
            self._events.append([step, call, file, error[0], ["raise", error[1]]])

    def findings(self, in_slice: dict[int, int]) -> Recording:
        return {
            "calls": list(self._calls),
            "events": [[step in in_slice, *rest] for step, *rest in self._events],
        }
