"""Reads a checkout's files in a process that may hold a token."""

from pathlib import Path

_MAX_BYTES = 2**20


def read_text(top: Path, path: Path, most: int = _MAX_BYTES) -> str:
    """Empty if it is missing. A link in the checkout does not get to choose what is read."""
    try:
        if path.is_symlink() or not path.is_file() or not path.resolve().is_relative_to(top.resolve()):
            return ""
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(most)
    except (OSError, ValueError):
        return ""
