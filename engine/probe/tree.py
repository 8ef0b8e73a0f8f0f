"""A private copy of the checkout, over which other versions of some files can be laid."""

from __future__ import annotations

import base64
import collections
import contextlib
import os
import shutil
import zlib

# Past these, files and folders are links to the checkout's, so that a huge one starts as fast as a small one.
MOST_COPIES = 10_000
MOST_BYTES = 100 << 20
LARGEST_COPY = 2 << 20
NEVER_COPIED = {".git", ".hg", ".nox", ".tox", ".mypy_cache", ".ruff_cache", "node_modules"}


def is_within(path: str, folder: str) -> bool:
    return path == folder or path.startswith(folder.rstrip(os.sep) + os.sep)


class Tree:
    def __init__(self, folder: str, checkout: str, directory: str) -> None:
        """`checkout` is the project's root, which lies at `directory` in its repository."""
        self.checkout = checkout
        self.original = os.path.normpath(os.path.join(checkout, os.path.relpath("/", "/" + directory)))
        self.top = os.path.join(folder, os.path.basename(self.original) or "top")
        self.root = os.path.normpath(os.path.join(self.top, directory))
        self._scratch = os.path.dirname(folder)
        self._laid: dict[str, str | None] = {}
        self._copies, self._bytes = MOST_COPIES, MOST_BYTES

    def counterpart(self, path: str) -> str | None:
        """Where a path of the checkout is in the copy."""
        inside = is_within(path, self.original) and not is_within(path, self._scratch)
        return (
            os.path.normpath(os.path.join(self.top, os.path.relpath(path, self.original))) if inside else None
        )

    def build(self) -> None:
        os.makedirs(os.path.dirname(self.top))
        os.symlink(self.original, self.top)
        self._make_real(os.path.dirname(self.root) if self.root != self.top else self.top)
        # Breadth first, the project's root ahead of the rest of the repository.
        for start in dict.fromkeys([self.root, self.top]):
            waiting = collections.deque([start])
            while waiting and self._copies > 0:
                folder = waiting.popleft()
                if os.path.islink(folder):
                    self._open(folder)
                waiting += self._worth_opening(folder)
        self._make_real(self.root)

    def _worth_opening(self, folder: str) -> list[str]:
        source = os.path.join(self.original, os.path.relpath(folder, self.top))
        try:
            with os.scandir(source) as listing:
                below = [entry for entry in listing if entry.is_dir(follow_symlinks=False)]
        except OSError:
            return []
        return sorted(
            os.path.join(folder, entry.name)
            for entry in below
            if entry.name not in NEVER_COPIED
            and os.path.lexists(os.path.join(folder, entry.name))
            and not os.path.exists(os.path.join(entry.path, "pyvenv.cfg"))
        )

    def _open(self, folder: str) -> None:
        """Replace a link to a folder by a real one, in which the folders are links in turn."""
        source = os.path.realpath(folder)
        os.unlink(folder)
        os.mkdir(folder)
        with contextlib.suppress(OSError):
            for name in os.listdir(source):
                path = os.path.join(source, name)
                if name != "__pycache__" and path != self._scratch:
                    self._bring(path, os.path.join(folder, name))

    def _bring(self, source: str, target: str) -> None:
        self._copies -= 1
        with contextlib.suppress(OSError):
            if os.path.islink(source):
                source = os.path.realpath(source)
                source = self.counterpart(source) or source
            elif os.path.isfile(source):
                size = os.path.getsize(source)
                # A module that is a link would find the checkout's files through its own path.
                if source.endswith(".py") or (self._copies > 0 and size <= min(LARGEST_COPY, self._bytes)):
                    self._bytes -= size
                    shutil.copy2(source, target)
                    return
        if not os.path.lexists(target):
            os.symlink(source, target)

    def _make_real(self, folder: str) -> None:
        """So that nothing written in it goes through a link."""
        if folder != self.top:
            self._make_real(os.path.dirname(folder))
        if os.path.islink(folder) and os.path.isdir(folder):
            self._open(folder)
        elif not os.path.isdir(folder):
            _remove(folder)
            os.mkdir(folder)

    def lay(self, files: dict[str, str | None]) -> None:
        """Make it the checkout plus these files, which come in base64. None takes a file away."""
        for name in self._laid.keys() - files.keys():
            path, source = self._cleared(name), os.path.join(self.checkout, name)
            if os.path.lexists(source):
                self._bring(os.path.normpath(source), path)
        for name, content in sorted(files.items(), key=lambda pair: pair[1] is not None):
            if content is not None and self._laid.get(name) != content:
                self._write(name, base64.b64decode(content))
            elif content is None:
                self._cleared(name)
        for name in {*self._laid, *files}:
            self._drop_if_empty(os.path.dirname(os.path.normpath(os.path.join(self.root, name))))
        self._laid = files

    def _cleared(self, name: str) -> str:
        path = os.path.normpath(os.path.join(self.root, name))
        if not is_within(os.path.dirname(path), self.top):
            raise ValueError(f"{name} is outside the repository")
        self._make_real(os.path.dirname(path))
        _remove(path)
        return path

    def _write(self, name: str, content: bytes) -> None:
        path = self._cleared(name)
        with open(path, "wb") as file:
            file.write(content)
        with contextlib.suppress(OSError):
            shutil.copymode(os.path.join(self.checkout, name), path)
        # Compiled code is checked by time and size, so each text gets a time of its own.
        os.utime(path, (0, zlib.crc32(content) >> 2))

    def _drop_if_empty(self, folder: str) -> None:
        """An emptied package would still import, as a namespace."""
        while not is_within(self.root, folder) and os.path.isdir(folder):
            if set(os.listdir(folder)) - {"__pycache__"}:
                return
            _remove(folder)
            folder = os.path.dirname(folder)


def _remove(path: str) -> None:
    if os.path.isdir(path) and not os.path.islink(path):
        shutil.rmtree(path)
    elif os.path.lexists(path):
        os.unlink(path)
