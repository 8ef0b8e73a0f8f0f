"""Orders hunks by how directly the red test meets them."""

import re
from collections.abc import Mapping
from enum import IntEnum

from whyred.engine.cure.coherence import defined_names
from whyred.engine.project.hunks import Hunk
from whyred.engine.project.source import Function, SourceFile, Sources
from whyred.engine.runs import Error, Line

PROSE = re.compile(r"(^|/)(docs?|\.github)/|\.(md|rst)$|(^|/)(CHANGE|LICEN[CS]E|NEWS)[^/]*$")
IMPORT = re.compile(rb"(from \S+ )?import ")


class Contact(IntEnum):
    """Closest first."""

    IN_THE_TRACEBACK = 0
    RAN = 1
    NAMED = 2
    """It defines a name that the error, or a statement that ran, mentions."""
    FUNCTION_RAN = 3
    MODULE_RAN = 4
    DATA = 5
    IMPORTS = 6
    OTHER_MODULE = 7
    FUNCTION_DID_NOT_RUN = 8
    PROSE = 9


def is_remark(line: bytes) -> bool:
    return not line.strip() or line.lstrip().startswith(b"#")


def function_of(hunk: Hunk, source: SourceFile) -> Function | None:
    """The innermost function that a hunk changes, if any."""
    code = [line for line in hunk.removed if not is_remark(line)]
    if hunk.added or not code:
        lines = (hunk.new_start + 1 + n for n, line in enumerate(hunk.added) if not is_remark(line))
        return next(filter(None, map(source.function_around, lines)), None)
    # Deleted lines were in a function if they were indented more than its `def`.
    indent = len(code[0]) - len(code[0].lstrip())
    before = range(hunk.new_start, 0, -1)
    function = source.function_around(
        next((n for n in before if not is_remark(hunk.file.new_lines[n - 1])), 0)
    )
    while function and function.node.col_offset >= indent:
        function = function.outer
    return function


class Likelihood:
    def __init__(
        self, sources: Sources, suspicion: Mapping[Line, float], error: Error | None, test_file: str
    ) -> None:
        """`suspicion` has the lines that the red test runs."""
        self._sources = sources
        self._suspicion = suspicion
        self._frames = {Line(*frame[:2]) for frame in error.frames} if error else set()
        self._files = {test_file, *(line.file for line in (*suspicion, *self._frames))}
        statements = filter(None, map(sources.statement, (*suspicion, *self._frames)))
        self._functions: set[Function] = set()
        self._mentioned = set(re.findall(r"\w+", error.message if error else ""))
        for statement in statements:
            self._functions.add(statement.function)
            self._mentioned |= statement.words

    def key(self, hunk: Hunk) -> tuple[Contact, float]:
        lines = self._lines(hunk)
        return self._contact(hunk, lines), -max(
            (self._suspicion.get(line, 0.0) for line in lines), default=0.0
        )

    def ran(self, hunk: Hunk) -> bool:
        return not self._lines(hunk).isdisjoint(self._suspicion)

    def _lines(self, hunk: Hunk) -> set[Line]:
        """With the rest of each statement, of which coverage may report any one line."""
        name = hunk.file.name
        if name not in self._files or hunk.file.new is None:
            return set()
        statements = filter(None, (self._sources[name].statement_at(line) for line in hunk.lines))
        return {Line(name, line) for line in (*hunk.lines, *(n for each in statements for n in each.lines))}

    def _contact(self, hunk: Hunk, lines: set[Line]) -> Contact:
        file = hunk.file
        code = [line for line in (*hunk.removed, *hunk.added) if not is_remark(line)]
        if not file.is_python:
            return Contact.PROSE if PROSE.search(file.name) else Contact.DATA
        if not code and not hunk.of_file:
            return Contact.PROSE
        if code and all(IMPORT.match(line) for line in code):
            return Contact.IMPORTS
        function = function_of(hunk, self._sources[file.name]) if lines else None
        if function in self._functions or not function:
            if lines & self._frames and (function or hunk.added):
                return Contact.IN_THE_TRACEBACK
            if function and lines & self._suspicion.keys():
                return Contact.RAN
        if {name.decode() for name in defined_names(code)} & self._mentioned:
            return Contact.NAMED
        if function:
            return Contact.FUNCTION_RAN if function in self._functions else Contact.FUNCTION_DID_NOT_RUN
        return Contact.MODULE_RAN if lines else Contact.OTHER_MODULE
