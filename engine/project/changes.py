"""Which statements and functions differ from the base's, comparing syntax and not layout."""

import ast
import difflib
import importlib.util
from functools import cache

from whyred.engine.project.diff import Diff
from whyred.engine.project.source import Function, SourceFile, Sources, Statement, own_expressions


def _shape(statement: Statement) -> str:
    operator = type(getattr(statement.node, "op", None)).__name__
    kind = type(statement.node).__name__.replace("Ann", "")
    expressions = [ast.dump(part) for part in own_expressions(statement.node)]
    return f"{kind} {operator} {len(statement.parents)} {expressions}"


class Changes:
    def __init__(self, diff: Diff, sources: Sources, test_files: frozenset[str]) -> None:
        self.diff, self.hunks = diff, diff.hunks
        self.test_files = test_files
        """The changed files that belong to the tests."""
        self.sources = sources
        self._files = {file.name: file for file in diff.files}
        self.old_file = cache(self._read_old_file)
        self._changed = cache(self._compare)

    def _read_old_file(self, name: str) -> SourceFile | None:
        if name not in self._files:
            return None
        content = self._files[name].old
        try:
            text = importlib.util.decode_source(content or b"")
        except (SyntaxError, ValueError):
            return None
        today = self.sources[name]
        return today if text.split("\n") == today.lines else self.sources.parsed(name, text)

    def old_version(self, function: Function) -> Function | None:
        old = self.old_file(function.file)
        if not old:
            return None
        # Overloads and property setters share a name.
        ours = [each for each in self.sources[function.file].functions if each.name == function.name]
        theirs = [each for each in old.functions if each.name == function.name]
        from_end = len(ours) - ours.index(function)
        return theirs[-min(from_end, len(theirs))] if theirs else None

    def _compare(self, function: Function) -> frozenset[Statement]:
        old = self.old_version(function)
        if old is function or not self.old_file(function.file):
            return frozenset()
        if not old:
            return frozenset(function.statements)
        before, after = ([_shape(statement) for statement in each.statements] for each in (old, function))
        opcodes = difflib.SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
        # A deletion counts against the statement that follows it.
        spans = [
            (min(start, len(after) - 1), max(end, start + 1))
            for tag, _, _, start, end in opcodes
            if tag != "equal"
        ]
        return frozenset(statement for start, end in spans for statement in function.statements[start:end])

    def in_function(self, function: Function) -> frozenset[Statement]:
        return self._changed(function)

    def __contains__(self, statement: Statement) -> bool:
        return statement in self._changed(statement.function)
