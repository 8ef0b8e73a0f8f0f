"""The revision to compare with, where the command line names none."""

from pathlib import Path
from typing import NamedTuple

from whyred.engine import git

_REMOTES = ("origin", "upstream")
_USUAL_BRANCHES = ("main", "master", "trunk", "develop")


class DefaultBase(NamedTuple):
    commit: str
    chosen: str
    """`HEAD`, or the branch that this one left."""


def choose_base(root: Path) -> DefaultBase | None:
    """As a developer would: HEAD for uncommitted work, else where the branch left the default branch."""
    head = git.answer(root, "rev-parse", "--verify", "-q", "HEAD")
    if not head:
        return None
    # Stray notes and reports lie around in most checkouts, so of untracked files only code counts.
    if git.answer(root, "status", "--porcelain", "--untracked-files=no", "--ignore-submodules") or git.answer(
        root, "ls-files", "--others", "--exclude-standard", "--", "*.py", ":!:*/site-packages/*"
    ):
        return DefaultBase(head, "HEAD")
    current = git.answer(root, "symbolic-ref", "-q", "HEAD")
    existing = (
        git.answer(root, "for-each-ref", "--format=%(refname)", "refs/heads", "refs/remotes") or ""
    ).split()
    for name in _default_branches(root):
        copies = [f"refs/heads/{name}", *(f"refs/remotes/{remote}/{name}" for remote in _REMOTES)]
        if not set(copies) & set(existing):
            continue
        # Given several, git finds the latest fork from any, so a copy that lags behind does no harm.
        others = [ref for ref in copies if ref in existing and ref != current]
        fork = git.answer(root, "merge-base", "HEAD", *others) if others else None
        return DefaultBase(fork, name) if fork and fork != head else None
    return None


def _default_branches(root: Path) -> list[str]:
    heads = (git.answer(root, "symbolic-ref", "-q", f"refs/remotes/{remote}/HEAD") for remote in _REMOTES)
    declared = [ref.split("/", 3)[-1] for ref in heads if ref]
    return [*declared, *_USUAL_BRANCHES, *filter(None, [git.answer(root, "config", "init.defaultBranch")])]
