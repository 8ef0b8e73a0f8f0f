"""Questions to git about a checkout."""

import os
import re
import subprocess
from pathlib import Path

from whyred.bot.render.links import Links

_GITHUB_REMOTE = re.compile(
    r"(?:\w+://)?(?:[^@/]*@)?(?:ssh\.|www\.)?github\.com(?::\d+(?=/[^/]+/))?[:/]"
    r"(?P<repository>[\w.-]+/[\w.-]+?)(?:\.git)?/?"
)


def git(directory: Path, *arguments: str) -> str | None:
    """The command's output, or None where there is no git, no repository or no answer."""
    # In a Docker action the checkout belongs to another user. Its settings must not start a program.
    settings = ["-c", "safe.directory=*", "-c", "core.fsmonitor=false", "--no-optional-locks"]
    try:
        done = subprocess.run(
            ["git", *settings, *arguments],
            cwd=directory,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=60,
            check=True,
        )
    except (OSError, subprocess.SubprocessError):
        return None
    return os.fsdecode(done.stdout).removesuffix("\n")


def github_links(root: Path, commit: str | None) -> Links | None:
    """Links to `commit`, if `origin` is on GitHub and the files are those of that commit."""
    remote = _GITHUB_REMOTE.fullmatch(git(root, "remote", "get-url", "origin") or "")
    if not remote or not commit or git(root, "status", "--porcelain", "--untracked-files=no") != "":
        return None
    return Links("https://github.com", remote["repository"], commit)
