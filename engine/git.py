"""The one place that starts git."""

import os
import subprocess
from collections.abc import Mapping
from pathlib import Path

# In the action, root reads a checkout that it does not own, and whose settings must not start a program.
SETTINGS = ("-c", "safe.directory=*", "-c", "core.fsmonitor=false", "--no-optional-locks")
LONGEST_SECONDS = 600


def run(
    folder: Path,
    *arguments: str,
    stdin: bytes = b"",
    environment: Mapping[str, str] | None = None,
    owner: os.stat_result | None = None,
) -> subprocess.CompletedProcess[bytes]:
    """Raises `OSError` or `TimeoutExpired` if git does not run. With `owner`, it runs as that user."""
    return subprocess.run(
        ["git", *SETTINGS, *arguments],
        cwd=folder,
        env=environment,
        user=owner.st_uid if owner else None,
        group=owner.st_gid if owner else None,
        input=stdin,
        capture_output=True,
        timeout=LONGEST_SECONDS,
    )


def output(folder: Path, *arguments: str, stdin: bytes = b"", fine: tuple[int, ...] = (0,)) -> bytes | None:
    """None where there is no git, no repository, or an exit status that is not `fine`."""
    try:
        done = run(folder, *arguments, stdin=stdin)
    except (OSError, subprocess.TimeoutExpired):
        return None
    return done.stdout if done.returncode in fine else None


def answer(folder: Path, *arguments: str) -> str | None:
    found = output(folder, *arguments)
    return None if found is None else os.fsdecode(found).removesuffix("\n")
