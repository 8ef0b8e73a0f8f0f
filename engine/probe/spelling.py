"""Spells the private copy's paths as the user knows them."""

from __future__ import annotations

import os
import re

_COPY = re.compile(r"$^")


def hide(folder: str) -> None:
    """`folder` is what comes before each of the copy's paths."""
    global _COPY
    start = re.escape(os.path.dirname(folder).rpartition("-")[0])
    # A value that is written into the twin's run names the red run's copy.
    any_copy = rf"{re.escape(folder)}|{start}-\w+/tree-\d+"
    # pytest cuts the middle out of a long value.
    abridged = start + r"[^\s'\"]*?(?=\.\.\.)"
    _COPY = re.compile(f"(?:{any_copy})(?=/)|{abridged}")


def as_users(text: str) -> str:
    return _COPY.sub("", text) if "/" in text else text
