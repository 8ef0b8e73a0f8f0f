"""Which hunks cannot be undone apart, going by names and syntax. A guide for the search, which runs check."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from whyred.engine.project.hunks import ChangedFile, Hunk, by_file, text_without
from whyred.engine.project.source import parse

WORD = re.compile(rb"[A-Za-z_]\w*")
DEFINED = re.compile(rb"(?m)^\s*(?:(?:async )?def|class) (\w+)|^(\w+)\s*(?::[^=\n]+)?=[^=]")
IMPORTED = re.compile(rb"(?m)^\s*(?:from [\w.]+ )?import (.+)|^    (\w+(?: as \w+)?),$")


def words(lines: Iterable[bytes]) -> set[bytes]:
    return {word for line in lines for word in WORD.findall(line)}


def defined_names(lines: Iterable[bytes]) -> set[bytes]:
    return words(map(b"".join, DEFINED.findall(b"".join(lines))))


def bound_names(lines: Sequence[bytes]) -> set[bytes]:
    return defined_names(lines) | words(map(b" ".join, IMPORTED.findall(b"".join(lines))))


def _parses(text: bytes) -> bool:
    try:
        parse(text)
    except (SyntaxError, ValueError, RecursionError):
        return False
    return True


class Coherence:
    def __init__(self, hunks: Sequence[Hunk]) -> None:
        self._by_file = by_file(hunk for hunk in hunks if hunk.file.is_python)
        self._needs: dict[Hunk, set[Hunk]] = defaultdict(set)
        self._is_readable = cache(lambda file: _parses(file.old or b"") and _parses(file.new or b""))
        self._parses_without = cache(lambda file, undone: _parses(text_without(file, undone)))
        users_then, users_now = self._users("removed"), self._users("added")
        for file, here in self._by_file.items():
            then, now = bound_names(file.old_lines), bound_names(file.new_lines)
            for hunk in here:
                # Old lines need the names that they used back, and a new name can go only with its users.
                for name in bound_names(hunk.removed) - now:
                    for user in self._reached(users_then[name], hunk, name in defined_names(hunk.removed)):
                        self._needs[user].add(hunk)
                for name in bound_names(hunk.added) - then:
                    self._needs[hunk].update(
                        self._reached(users_now[name], hunk, name in defined_names(hunk.added))
                    )

    def _users(self, side: str) -> dict[bytes, list[Hunk]]:
        found = defaultdict(list)
        for hunks in self._by_file.values():
            for hunk in hunks:
                other = words(hunk.added if side == "removed" else hunk.removed)
                for word in words(getattr(hunk, side)) - other:
                    found[word].append(hunk)
        return found

    def _reached(self, users: list[Hunk], definer: Hunk, from_other_files: bool) -> list[Hunk]:
        return [user for user in users if from_other_files or user.file is definer.file]

    def breaks_syntax(self, undone: Iterable[Hunk]) -> bool:
        """False also where the project's Python is newer than ours, and we cannot tell."""
        return any(self._is_broken(file, frozenset(hunks)) for file, hunks in by_file(undone).items())

    def _is_broken(self, file: ChangedFile, undone: frozenset[Hunk]) -> bool:
        return file.is_python and not self._parses_without(file, undone) and self._is_readable(file)

    def complete(self, undone: Iterable[Hunk]) -> frozenset[Hunk]:
        found: set[Hunk] = set()
        waiting = set(undone)
        while waiting:
            found |= waiting
            waiting = {other for hunk in waiting for other in self._needs.get(hunk, ())} - found
            if not waiting:
                waiting = {
                    each for file, hunks in by_file(found).items() for each in self._mending(file, hunks)
                }
        return frozenset(found)

    def _mending(self, file: ChangedFile, undone: list[Hunk]) -> list[Hunk]:
        """The nearest hunks with which the file parses again, as when a block was wrapped in another."""
        chosen = frozenset(undone)
        if not self._is_broken(file, chosen):
            return []
        others = sorted(
            (hunk for hunk in self._by_file[file] if hunk not in chosen),
            key=lambda hunk: min(abs(hunk.new_start - each.new_start) for each in undone),
        )
        count = 1
        while count < len(others) and self._is_broken(file, chosen.union(others[:count])):
            count *= 2
        return others[:count]
