"""Spells the private copy's paths as the user knows them."""

from __future__ import annotations

import os
import re

_COPY = re.compile(r"$^")


def hide(folder: str) -> None:
    """`folder` is what comes before each of the copy's paths."""
    global _COPY
    # pytest cuts the middle out of a long value.
    abridged = re.escape(os.path.dirname(folder).rpartition("-")[0]) + r"[^\s'\"]*?(?=\.\.\.)"
    _COPY = re.compile(f"{re.escape(folder)}(?=/)|{abridged}")


def as_users(text: str) -> str:
    return _COPY.sub("", text) if "/" in text else text
