"""A private copy of the checkout, over which other versions of some files can be laid.

The copy of /a/b lies at FOLDER/a/b, among links to its neighbours, so that relative paths lead where they
did. What is too large to copy at the start has a link for a stand-in, until it is imported or written to.
"""

from __future__ import annotations

import base64
import contextlib
import fcntl
import os
import shutil
import stat
import threading
import zlib
from collections.abc import Iterator

from .copying import AT_THE_START, ON_DEMAND, Copier, is_within

# A folder with more entries, such as a crowded /tmp, is no project's neighbourhood.
MOST_NEIGHBOURS = 1000
MOST_LINKS_FOLLOWED = 100

at_work: set[int] = set()
"""The threads that are replacing a stand-in. What they write is not the tests' doing."""


class Tree:
    def __init__(self, folder: str, checkout: str, directory: str) -> None:
        """`checkout` is the project's root, which lies at `directory` in its repository."""
        self.folder = folder
        self.checkout = checkout
        self.original = os.path.normpath(os.path.join(checkout, os.path.relpath("/", "/" + directory)))
        self.top = os.path.normpath(folder + self.original)
        self.root = os.path.normpath(folder + checkout)
        self._scratch = os.path.dirname(folder)
        self._laid: dict[str, str | None] = {}

    def counterpart(self, path: str) -> str | None:
        """Where a path of the checkout is in the copy."""
        inside = is_within(path, self.original) and not is_within(path, self._scratch)
        return os.path.normpath(self.folder + path) if inside else None

    def build(self) -> None:
        os.makedirs(os.path.dirname(self.top), exist_ok=True)
        os.symlink(self.original, self.top)
        below = self.original
        while below != (above := os.path.dirname(below)):
            with contextlib.suppress(OSError):
                names = os.listdir(above)
                for name in names if len(names) <= MOST_NEIGHBOURS else ():
                    if (path := os.path.join(above, name)) not in (below, self._scratch):
                        os.symlink(path, self.folder + path)
            below = above
        self._make_real(self.root)

    def own(self, path: str, follow: bool = True) -> None:
        """Replace the stand-ins on the way to `path`; with `follow`, also the one at its end."""
        # If that fails, the path leads out of the copy, and a write to it is judged as such.
        with contextlib.suppress(OSError):
            for _ in range(MOST_LINKS_FOLLOWED):
                link = self._first_link(path if follow else os.path.dirname(path))
                if not link:
                    return
                if self._is_stand_in(link):
                    self._replace(link)
                else:
                    target = os.path.join(os.path.dirname(link), os.readlink(link))
                    path = os.path.normpath(target + path[len(link) :])

    def _first_link(self, path: str) -> str | None:
        if is_within(path, self.top):
            so_far = os.path.dirname(self.top)
            for name in path[len(so_far) :].strip(os.sep).split(os.sep):
                if os.path.islink(so_far := os.path.join(so_far, name)):
                    return so_far
        return None

    def _is_stand_in(self, path: str) -> bool:
        try:
            mode = os.stat(path).st_mode
            return os.readlink(path) == (path[len(self.folder) :] or "/") and (
                stat.S_ISDIR(mode) or stat.S_ISREG(mode)
            )
        except OSError:
            return False

    def _copier(self, path: str) -> Copier:
        return Copier(AT_THE_START if path == self.root else ON_DEMAND, self.counterpart, self._scratch)

    def _replace(self, stand_in: str) -> None:
        with self._alone():
            if self._is_stand_in(stand_in):
                # Other forks read here meanwhile, so it is made aside.
                source, draft = os.readlink(stand_in), os.path.join(self._scratch, "draft")
                _remove(draft)
                if os.path.isdir(source):
                    self._copier(stand_in).folder(source, draft)
                    os.unlink(stand_in)
                else:
                    shutil.copy2(source, draft)
                os.rename(draft, stand_in)

    @contextlib.contextmanager
    def _alone(self) -> Iterator[None]:
        at_work.add(threading.get_ident())
        lock = os.open(self._scratch, os.O_RDONLY)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        finally:
            os.close(lock)
            at_work.discard(threading.get_ident())

    def _make_real(self, folder: str) -> None:
        """So that nothing written in it goes through a link."""
        if folder != self.top:
            self._make_real(os.path.dirname(folder))
        if self._is_stand_in(folder) and os.path.isdir(folder):
            self._replace(folder)
        elif os.path.islink(folder) or not os.path.isdir(folder):
            _remove(folder)
            os.mkdir(folder)

    def lay(self, files: dict[str, str | None]) -> None:
        """Make it the checkout plus these files, which come in base64. None takes a file away."""
        for name in self._laid.keys() - files.keys():
            path, source = self._cleared(name), os.path.join(self.checkout, name)
            if os.path.lexists(source):
                self._copier(path).file(os.path.normpath(source), path)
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
