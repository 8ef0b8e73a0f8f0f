"""Remembers files as they were before a run changed them, so that another process can put them back."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import stat
import time


class Journal:
    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._kept: set[str] = set()

    def keep(self, path: str) -> None:
        """Note the state of `path`, which is about to change."""
        if path in self._kept:
            return
        self._kept.add(path)
        os.makedirs(self._folder, exist_ok=True)
        copy = os.path.join(self._folder, f"{os.getpid()}-{len(self._kept)}")
        if not os.path.lexists(path):
            kind = "absent"
        elif os.path.islink(path) or os.path.isfile(path):
            kind = "file"
            shutil.copy2(path, copy, follow_symlinks=False)
        elif os.path.isdir(path):
            kind, copy = "folder", str(stat.S_IMODE(os.stat(path).st_mode))
        else:
            return
        with open(os.path.join(self._folder, "entries"), "a", encoding="ascii") as entries:
            entries.write(json.dumps([_clock(), kind, path, copy]) + "\n")

    def keep_tree(self, path: str) -> None:
        """Note `path` and all below it, which a rename takes away at once."""
        if not os.path.islink(path):
            for folder, folders, files in os.walk(path, topdown=False):
                for name in files + folders:
                    self.keep(os.path.join(folder, name))
        self.keep(path)


_clock = time.monotonic


def remove_tree(path: str) -> None:
    shutil.rmtree(path, ignore_errors=True)
    if os.path.isdir(path):
        # Tests leave read-only folders behind.
        for folder, folders, _ in os.walk(path):
            for name in folders:
                if not os.path.islink(os.path.join(folder, name)):
                    with contextlib.suppress(OSError):
                        os.chmod(os.path.join(folder, name), 0o700)
        shutil.rmtree(path, ignore_errors=True)


def _restore(kind: str, path: str, copy: str) -> None:
    is_folder = os.path.isdir(path) and not os.path.islink(path)
    if is_folder and kind != "folder":
        remove_tree(path)
    elif os.path.lexists(path) and not is_folder:
        os.remove(path)
    if kind == "folder":
        os.makedirs(path, exist_ok=True)
        os.chmod(path, int(copy))
    elif kind == "file":
        os.makedirs(os.path.dirname(path), exist_ok=True)
        shutil.copy2(copy, path, follow_symlinks=False)


def undo(*folders: str) -> None:
    """Put back what these journals noted, newest first, and drop them."""
    entries = []
    present = [folder for folder in folders if os.path.isdir(folder)]
    for folder in present:
        with contextlib.suppress(OSError), open(os.path.join(folder, "entries"), encoding="ascii") as file:
            entries += [json.loads(line) for line in file if line.endswith("\n")]
    for _, kind, path, copy in sorted(entries, reverse=True):
        with contextlib.suppress(OSError):
            _restore(kind, path, copy)
    for folder in present:
        remove_tree(folder)


def undo_all(parent: str) -> None:
    if os.path.isdir(parent):
        undo(*(os.path.join(parent, name) for name in os.listdir(parent)))
