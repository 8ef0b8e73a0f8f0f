"""What git knows: the commit, the base, and the base's files. Reads only."""

from dataclasses import dataclass
from pathlib import Path

from whyred.engine import git
from whyred.engine.errors import WhyredError


def head_commit(root: Path) -> str | None:
    return git.answer(root, "rev-parse", "--verify", "-q", "HEAD")


def directory(root: Path) -> str:
    return (git.answer(root, "rev-parse", "--show-prefix") or "").rstrip("/")


@dataclass(frozen=True)
class Base:
    """The commit to compare with."""

    root: Path
    commit: str

    @classmethod
    def find(cls, root: Path, revision: str) -> "Base":
        commit = git.answer(root, "rev-parse", "--verify", "-q", "--end-of-options", f"{revision}^{{commit}}")
        if not commit:
            raise WhyredError(
                f"git knows no commit {revision!r} here.",
                "Give --base a branch, tag or commit of this repository. In a shallow clone, fetch it first.",
            )
        # What a branch changed is counted from where it left the base.
        return cls(root, git.answer(root, "merge-base", commit, "HEAD") or commit)
