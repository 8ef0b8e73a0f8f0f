"""What git knows: the commit, the lines changed since the base, and the base's files. Reads only."""

import os
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from whyred.engine.errors import WhyredError
from whyred.engine.lab.client import File

LARGEST_BASE_FILE = 8 << 20
LARGEST_BASE = 200 << 20


def _git(root: Path, *arguments: str, stdin: bytes = b"") -> bytes | None:
    # In the action, root reads a checkout that it does not own.
    command = ["git", "-c", "safe.directory=*", "-c", "core.fsmonitor=false", *arguments]
    try:
        done = subprocess.run(command, cwd=root, input=stdin, capture_output=True, check=False)
    except OSError:
        return None
    return None if done.returncode else done.stdout


def _answer(root: Path, *arguments: str) -> str | None:
    output = _git(root, *arguments)
    return None if output is None else os.fsdecode(output).strip("\n")


def head_commit(root: Path) -> str | None:
    return _answer(root, "rev-parse", "--verify", "-q", "HEAD")


def directory(root: Path) -> str:
    return (_answer(root, "rev-parse", "--show-prefix") or "").rstrip("/")


@dataclass(frozen=True)
class Base:
    """The commit to compare with."""

    root: Path
    commit: str

    @classmethod
    def find(cls, root: Path, revision: str) -> "Base":
        commit = _answer(root, "rev-parse", "--verify", "-q", "--end-of-options", f"{revision}^{{commit}}")
        if not commit:
            raise WhyredError(
                f"git knows no commit {revision!r} here.",
                "Give --base a branch, tag or commit of this repository. In a shallow clone, fetch it first.",
            )
        # What a branch changed is counted from where it left the base.
        return cls(root, _answer(root, "merge-base", commit, "HEAD") or commit)

    def content(self, file: str) -> bytes | None:
        """The file on the base, also if it has since moved between a module and a package, or into src."""
        module, package = file.replace("/__init__.py", ".py"), file.removesuffix(".py") + "/__init__.py"
        for name in dict.fromkeys([file, module, package, file.removeprefix("src/")]):
            if (content := _git(self.root, "cat-file", "blob", f"{self.commit}:./{name}")) is not None:
                return content
        return None

    def files(self) -> Iterator[File]:
        """The base's files below the root, source first, as far as the size limits allow."""
        entries = []
        for entry in (_git(self.root, "ls-tree", "-rlz", self.commit) or b"").split(b"\0")[:-1]:
            details, _, name = entry.partition(b"\t")
            mode, kind, blob, size = details.split()
            if kind == b"blob" and mode != b"120000" and int(size) <= LARGEST_BASE_FILE:
                entries.append(
                    (not name.endswith(b".py"), int(size), os.fsdecode(name), int(mode, 8) & 0o777, blob)
                )
        total, chosen = 0, []
        for entry_ in sorted(entries):
            total += entry_[1]
            if total <= LARGEST_BASE and ".." not in entry_[2].split("/"):
                chosen.append(entry_)
        output = (
            _git(self.root, "cat-file", "--batch", stdin=b"".join(blob + b"\n" for *_, blob in chosen)) or b""
        )
        position = 0
        for _, length, path, permissions, _ in chosen if output else ():
            position = output.index(b"\n", position) + 1
            yield File(path, output[position : position + length], permissions)
            position += length + 1

    def is_ignored(self, file: str) -> bool:
        return _git(self.root, "check-ignore", "-q", "--", file) is not None
