"""Changed files and their hunks, and the files as they are with some hunks undone."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

Overlay = Mapping[str, bytes | None]
"""Files to lay over the checkout, by name. None takes a file away."""


def split_lines(content: bytes | None) -> list[bytes]:
    """As git counts them: only a line feed ends a line."""
    return re.findall(rb"[^\n]*\n|[^\n]+", content or b"")


@dataclass(frozen=True, eq=False)
class ChangedFile:
    name: str
    """Relative to the root, as is `old_name`."""
    old_name: str
    old: bytes | None
    new: bytes | None

    @cached_property
    def old_lines(self) -> list[bytes]:
        return split_lines(self.old)

    @cached_property
    def new_lines(self) -> list[bytes]:
        return split_lines(self.new)

    @cached_property
    def is_binary(self) -> bool:
        return b"\0" in (self.old or b"") or b"\0" in (self.new or b"")

    @property
    def is_python(self) -> bool:
        return self.name.endswith(".py")


@dataclass(frozen=True)
class Hunk:
    """The base's lines `old` became today's lines `new`. Both count from 0."""

    file: ChangedFile
    old_start: int
    old_end: int
    new_start: int
    new_end: int
    of_file: bool = False
    """Whether it stands for adding, deleting or renaming the file."""

    @property
    def removed(self) -> list[bytes]:
        return self.file.old_lines[self.old_start : self.old_end]

    @property
    def added(self) -> list[bytes]:
        return self.file.new_lines[self.new_start : self.new_end]

    @property
    def lines(self) -> range:
        """Today's line numbers; of a deletion, the lines on both sides."""
        if self.new_start == self.new_end:
            return range(max(1, self.new_start), self.new_start + 2)
        return range(self.new_start + 1, self.new_end + 1)

    def holds(self, piece: "Hunk") -> bool:
        return (
            piece.file is self.file
            and self.old_start <= piece.old_start <= piece.old_end <= self.old_end
            and self.new_start <= piece.new_start <= piece.new_end <= self.new_end
        )

    @property
    def position(self) -> tuple[str, int, int]:
        return self.file.name, self.new_start, self.old_start


def by_file(hunks: Iterable[Hunk]) -> dict[ChangedFile, list[Hunk]]:
    found = defaultdict(list)
    for hunk in sorted(hunks, key=lambda each: each.position):
        found[hunk.file].append(hunk)
    return found


def text_without(file: ChangedFile, undone: Iterable[Hunk]) -> bytes:
    lines = list(file.new_lines)
    for hunk in sorted(undone, key=lambda each: (each.new_start, each.new_end, each.old_start), reverse=True):
        lines[hunk.new_start : hunk.new_end] = hunk.removed
    # Only a file's last line may lack its end, and the base's last line may not be the last here.
    return b"".join([*(line if line.endswith(b"\n") else line + b"\n" for line in lines[:-1]), *lines[-1:]])


def overlay(undone: Iterable[Hunk]) -> Overlay:
    gone: dict[str, bytes | None] = {}
    written: dict[str, bytes | None] = {}
    for file, hunks in by_file(undone).items():
        moves_back = any(hunk.of_file for hunk in hunks)
        if moves_back:
            gone[file.name] = None
        if file.old is not None or not moves_back:
            written[file.old_name if moves_back else file.name] = text_without(file, hunks)
    return gone | written


class LineMap:
    """Where today's lines are once some hunks are undone."""

    def __init__(self, undone: Iterable[Hunk]) -> None:
        self._hunks = {file.name: hunks for file, hunks in by_file(undone).items()}

    def hunks_in(self, file: str) -> list[Hunk]:
        return self._hunks.get(file, [])

    def name(self, file: str) -> str:
        return next((hunk.file.old_name for hunk in self.hunks_in(file) if hunk.of_file), file)

    def restored(self, hunk: Hunk) -> range:
        """The numbers that the hunk's old lines then have."""
        hunks = self.hunks_in(hunk.file.name)
        start = hunk.new_start + 1 + sum(map(_growth, hunks[: hunks.index(hunk)]))
        return range(start, start + hunk.old_end - hunk.old_start)

    def line(self, file: str, line: int) -> int | None:
        """None for a changed line, unless its hunk replaced line by line."""
        hunks = self.hunks_in(file)
        if any(hunk.new_start < line <= hunk.new_end and _growth(hunk) for hunk in hunks):
            return None
        return line + sum(_growth(hunk) for hunk in hunks if hunk.new_end < line)


def _growth(hunk: Hunk) -> int:
    return (hunk.old_end - hunk.old_start) - (hunk.new_end - hunk.new_start)
