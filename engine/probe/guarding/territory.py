"""Tells what is the run's own from what outlives it, and rules on every touch of the latter.

The audit hook in the tests' processes and the kernel's watch in the supervisor both come here, so all that
they share is in files of the scratch folder.
"""

from __future__ import annotations

import contextlib
import json
import os
import re
from collections.abc import Sequence
from typing import Literal, NamedTuple
from urllib.parse import quote, unquote

from ..mirroring.copying import is_within
from ..mirroring.tree import Tree
from ..protocol import ANY, Permits, Settings
from .journal import remove_tree

Standing = Literal["harmless", "private", "outside"]
# What is written to these is not kept, or is only a cache of the interpreter's.
HARMLESS = re.compile(
    r"/dev/(null|zero|full|u?random|tty|ptmx|std(in|out|err)|(pts|fd|dri)/.*|nvidia.*|ttys\d+)"
    r"|/proc/.*|.*/__pycache__(/.*)?|/var/lib/libuuid/.*"
)
TEMPORARY_FOLDERS = {os.path.realpath(each) for each in ("/tmp", "/var/tmp", "/dev/shm")}
# Bound now, because tests patch the modules.
_open, _close, _read, _write, _stat = os.open, os.close, os.pread, os.write, os.stat
_listdir, _dumps, _loads = os.listdir, json.dumps, json.loads


class Touch(NamedTuple):
    """A use of state that outlives the run."""

    kind: str
    """The value of `--allow` that covers it."""
    name: str
    refused: bool = False
    by: Sequence[int] = ()
    """The process, and those that started it."""


def _content(path: str, start: int = 0) -> bytes:
    size = _stat(path).st_size - start
    if size <= 0:
        return b""
    descriptor = _open(path, os.O_RDONLY)
    try:
        return _read(descriptor, size, start)
    finally:
        _close(descriptor)


def _resolved(path: str, follow: bool) -> str:
    folder, name = os.path.split(path)
    return os.path.realpath(path) if follow else os.path.join(os.path.realpath(folder), name)


class Territory:
    def __init__(self, scratch: str, settings: Settings) -> None:
        self.scratch = scratch
        self._settings = settings
        self._log, self._rules, self._made = (f"{scratch}/{name}" for name in ("touches", "rules", "made"))
        self._rules_text = ""

    @property
    def is_watched(self) -> bool:
        """Whether the kernel reports what C code and commands do."""
        return bool(self._settings["watched"])

    def found(self) -> None:
        os.mkdir(self._made)
        _close(_open(self._log, os.O_CREAT | os.O_WRONLY, 0o600))
        self.set_rules(self._settings["permitted"])

    def tree(self, slot: int) -> Tree:
        return Tree(f"{self.scratch}/tree-{slot}", self._settings["checkout"], self._settings["directory"])

    def own(self, path: str, follow: bool = True) -> None:
        if slot := re.match(re.escape(self.scratch) + r"/tree-(\d+)/", path):
            self.tree(int(slot[1])).own(path, follow)

    def before_writing(self, path: str, follow: bool) -> tuple[Standing, str]:
        """Whose file a write to the absolute `path` changes, and where that is. Stand-ins give way first."""
        if HARMLESS.fullmatch(os.path.normpath(path)):
            return "harmless", path
        real = _resolved(path, follow)
        if not is_within(real, self.scratch):
            self.own(os.path.normpath(path), follow)
            real = _resolved(path, follow)
        if os.path.dirname(real) in TEMPORARY_FOLDERS and not os.path.lexists(real):
            self._note_made(real)
        return self.standing(real), real

    def standing(self, real: str) -> Standing:
        if is_within(real, self.scratch) or is_within(real, self._settings["shielded"] or self.scratch):
            return "private"
        if HARMLESS.fullmatch(real):
            return "harmless"
        return "private" if any(is_within(real, each) for each in self.made()) else "outside"

    def _note_made(self, path: str) -> None:
        with contextlib.suppress(OSError):
            os.mkdir(os.path.join(self._made, quote(path, safe="")))

    def made(self) -> set[str]:
        """What the tests have made outside the scratch folder, and is theirs to use."""
        return set(map(unquote, _listdir(self._made)))

    def remove_made(self, but: set[str]) -> None:
        for path in self.made() - but:
            with contextlib.suppress(OSError):
                (remove_tree if os.path.isdir(path) and not os.path.islink(path) else os.unlink)(path)
            with contextlib.suppress(OSError):
                os.rmdir(os.path.join(self._made, quote(path, safe="")))

    def set_rules(self, permitted: Permits) -> None:
        if (text := _dumps(permitted)) != self._rules_text:
            with open(f"{self._rules}.new", "w", encoding="ascii") as file:
                file.write(text)
            os.rename(file.name, self._rules)
            self._rules_text = text

    def permits(self, kind: str, name: str) -> bool:
        permitted = _loads(_content(self._rules))
        if permitted is None or [kind, name] in permitted or [kind, ANY] in permitted:
            return True
        # Tests make files with random names, so new ones are let into the folders that they write in.
        folders = {os.path.dirname(each) for of_kind, each in permitted if of_kind == kind == "files"}
        if os.path.dirname(name) in folders and not os.path.lexists(name):
            self._note_made(name)
            return True
        return False

    def touch(self, kind: str, name: str, by: Sequence[int]) -> bool:
        """Note it, and say whether it may go ahead."""
        permitted = self.permits(kind, name)
        log = _open(self._log, os.O_WRONLY | os.O_APPEND)
        try:
            _write(log, _dumps(Touch(kind, name, not permitted, by)).encode() + b"\n")
        finally:
            _close(log)
        return permitted

    def touches_since(self, start: int) -> tuple[list[Touch], int]:
        """Those noted after the mark `start`, and the mark for now."""
        content = _content(self._log, start)
        whole_lines = content[: content.rfind(b"\n") + 1]
        return [Touch(*_loads(line)) for line in whole_lines.splitlines()], start + len(whole_lines)

    def mark(self) -> int:
        return _stat(self._log).st_size
