"""Copies as much of a folder as an allowance pays for, and links the rest."""

from __future__ import annotations

import contextlib
import os
import shutil
import sys
from typing import Callable, NamedTuple


class Allowance(NamedTuple):
    entries: int
    size: int


# About a second's work, so that a huge checkout starts nearly as fast as a small one.
AT_THE_START = Allowance(5000, 64 << 20)
# Many folders may be opened in one run.
ON_DEMAND = Allowance(300, 4 << 20)
LARGEST_COPY = 2 << 20
# Copying a file this small costs little more than linking it.
TINY = 16 << 10
NEVER_COPIED = {".git", ".hg", ".nox", ".tox", ".mypy_cache", ".ruff_cache", "node_modules"}
# pytest's own compiled files would keep the checkout's paths.
COMPILED = f".{sys.implementation.cache_tag}.pyc"


def is_within(path: str, folder: str) -> bool:
    return path == folder or path.startswith(folder.rstrip(os.sep) + os.sep)


def _listing(folder: str) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as listing:
            return list(listing)
    except OSError:
        return []


def _stays_a_link(folder: os.DirEntry[str]) -> bool:
    return folder.name in NEVER_COPIED or os.path.exists(os.path.join(folder.path, "pyvenv.cfg"))


def _count(folder: str, most: int) -> int:
    """The entries that a copy of it has, counted until there are more than `most`."""
    count, waiting = 0, [folder]
    while waiting and count <= most:
        for entry in _listing(waiting.pop()):
            count += 1
            if (
                entry.is_dir(follow_symlinks=False)
                and entry.name != "__pycache__"
                and not _stays_a_link(entry)
            ):
                waiting.append(entry.path)
    return count


class Copier:
    def __init__(self, allowance: Allowance, counterpart: Callable[[str], str | None], left_out: str) -> None:
        self._entries, self._size = allowance
        self._counterpart, self._left_out = counterpart, left_out

    def folder(self, source: str, target: str, fits: bool = False) -> None:
        """Its folders are copied whole or not at all, smallest first: a walk would not enter links."""
        os.mkdir(target)
        folders = []
        for entry in _listing(source):
            if not entry.is_dir(follow_symlinks=False):
                self.file(entry.path, os.path.join(target, entry.name))
            elif entry.name == "__pycache__":
                self._compiled(entry.path, os.path.join(target, entry.name))
            elif _stays_a_link(entry):
                os.symlink(entry.path, os.path.join(target, entry.name))
            elif entry.path != self._left_out:
                folders.append((0 if fits else _count(entry.path, self._entries), entry.name))
        for count, name in sorted(folders):
            if fits or count < self._entries:
                self._entries -= 1
                self.folder(os.path.join(source, name), os.path.join(target, name), fits=True)
            else:
                os.symlink(os.path.join(source, name), os.path.join(target, name))

    def file(self, source: str, target: str) -> None:
        self._entries -= 1
        leads_to = source
        with contextlib.suppress(OSError):
            if os.path.islink(source):
                leads_to = os.readlink(source)
                if os.path.isabs(leads_to):
                    leads_to = self._counterpart(os.path.realpath(source)) or leads_to
            elif os.path.isfile(source):
                size = os.path.getsize(source)
                affordable = self._entries > 0 and size <= max(TINY, min(LARGEST_COPY, self._size))
                # A module that is a link would find the checkout's files through its own path.
                if affordable or source.endswith(".py"):
                    self._size -= size
                    shutil.copy2(source, target)
        if not os.path.lexists(target):
            os.symlink(leads_to, target)

    def _compiled(self, source: str, target: str) -> None:
        os.mkdir(target)
        for entry in _listing(source):
            if entry.name.endswith(COMPILED):
                with contextlib.suppress(OSError):
                    shutil.copyfile(entry.path, os.path.join(target, entry.name))
