"""Puts the files of the scratch folder back as they were, so that each run starts from the same state."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import stat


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
            entries.write(json.dumps([kind, path, copy]) + "\n")

    def keep_tree(self, path: str) -> None:
        """Note `path` and all below it, which a rename takes away at once."""
        if not os.path.islink(path):
            for folder, folders, files in os.walk(path, topdown=False):
                for name in files + folders:
                    self.keep(os.path.join(folder, name))
        self.keep(path)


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
    # A command may since have put a link on the way, which could lead anywhere.
    if os.path.realpath(os.path.dirname(path)) != os.path.dirname(path):
        return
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
        os.rename(copy, path)


def undo(folder: str) -> None:
    """Put back what this journal noted, newest first, and drop it."""
    if not os.path.isdir(folder):
        return
    entries = []
    with contextlib.suppress(OSError), open(os.path.join(folder, "entries"), encoding="ascii") as file:
        entries = [json.loads(line) for line in file if line.endswith("\n")]
    for kind, path, copy in reversed(entries):
        with contextlib.suppress(OSError):
            _restore(kind, path, copy)
    remove_tree(folder)
