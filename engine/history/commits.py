"""What git knows of the commits behind today's."""

import os
import posixpath
import re
import tempfile
from pathlib import Path

from whyred.engine import git
from whyred.engine.project.diff import Diff, diff_of, read_diff
from whyred.engine.project.hunks import ChangedFile
from whyred.engine.project.repository import Base, directory
from whyred.engine.report import Commit

LONGEST_TITLE = 200


def _lines(root: Path, *arguments: str) -> list[str]:
    return os.fsdecode(git.output(root, *arguments) or b"").splitlines()


def line_of_commits(root: Path, most: int) -> list[str]:
    """Today's first. A merged branch counts as its merge."""
    return _lines(root, "rev-list", "--first-parent", f"--max-count={most}", "HEAD")


def tags(root: Path) -> dict[str, str]:
    """The commit of each."""
    rows = _lines(
        root, "for-each-ref", "--format=%(refname:strip=2) %(objectname) %(*objectname)", "refs/tags"
    )
    return {row.split()[0]: row.split()[-1] for row in rows}


def names_version(tag: str, version: str) -> bool:
    return bool(re.fullmatch(rf"(?:.*[^\d.])?{re.escape(version)}(?:\.0)?", tag))


def described(root: Path, commit: str) -> Commit:
    title = "".join(_lines(root, "log", "-1", "--no-show-signature", "--format=%s", commit)[:1])
    return Commit(commit, title[:LONGEST_TITLE])


def undone_today(root: Path, commit: str) -> Diff:
    """The commit's hunks at today's lines, without those that later commits have changed again."""
    since = read_diff(Base(root, f"{commit}^"))
    folder, files = directory(root), []
    for file in since.files:
        if file.new is None or file.old is None or file.is_binary:
            continue
        after = git.output(
            root, "cat-file", "blob", f"{commit}:{posixpath.normpath(posixpath.join(folder, file.name))}"
        )
        if after is None or after == file.old:
            continue
        if (old := _merged(file.new, after, file.old)) not in (None, file.new):
            files.append(ChangedFile(file.name, file.name, old, file.new))
    return diff_of(files, [])


def _merged(today: bytes, after: bytes, before: bytes) -> bytes | None:
    with tempfile.TemporaryDirectory(prefix="whyred-") as scratch:
        sides = {"today": today, "after": after, "before": before}
        for name, content in sides.items():
            Path(scratch, name).write_bytes(content)
        return git.output(Path(scratch), "merge-file", "--stdout", "--ours", *sides)
