"""What git knows: the commit, the base, and the base's files. Reads only."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from whyred.engine.errors import WhyredError


def git(root: Path, *arguments: str, stdin: bytes = b"", fine: tuple[int, ...] = (0,)) -> bytes | None:
    """The output, if the exit status is one of `fine`."""
    # In the action, root reads a checkout that it does not own.
    command = ["git", "-c", "safe.directory=*", "-c", "core.fsmonitor=false", *arguments]
    try:
        done = subprocess.run(command, cwd=root, input=stdin, capture_output=True, check=False)
    except OSError:
        return None
    return done.stdout if done.returncode in fine else None


def _answer(root: Path, *arguments: str) -> str | None:
    output = git(root, *arguments)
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
