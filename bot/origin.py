"""Where on GitHub a local checkout comes from."""

import re
from pathlib import Path

from whyred.bot.render.links import Links
from whyred.engine import git

_GITHUB_REMOTE = re.compile(
    r"(?:\w+://)?(?:[^@/]*@)?(?:ssh\.|www\.)?github\.com(?::\d+(?=/[^/]+/))?[:/]"
    r"(?P<repository>[\w.-]+/[\w.-]+?)(?:\.git)?/?"
)


def github_links(root: Path, commit: str | None) -> Links | None:
    """Links to `commit`, if `origin` is on GitHub and the files are those of that commit."""
    remote = _GITHUB_REMOTE.fullmatch(git.answer(root, "remote", "get-url", "origin") or "")
    if not remote or not commit or git.answer(root, "status", "--porcelain", "--untracked-files=no") != "":
        return None
    return Links("https://github.com", remote["repository"], commit)
