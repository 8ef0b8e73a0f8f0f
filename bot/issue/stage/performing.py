"""Runs one statement, and describes what it gave."""

from __future__ import annotations

import contextlib
import importlib
import io
import os
import traceback
import types
from typing import Any

LONGEST, LONGEST_MESSAGE, MOST_FRAMES = 4000, 200, 100
WORK = "whyred-work"


class Output(io.BytesIO):
    name = "<stdout>"

    def close(self) -> None:
        """Commands close the stream that they wrote to, and it is yet to be read."""


STREAMS = {"out": Output(), "err": Output()}


def described(value: object, names: dict[str, Any]) -> dict[str, Any]:
    try:
        rebuilds = bool(eval(repr(value), dict(names)) == value)
    except BaseException:
        rebuilds = False
    return {
        "repr": repr(value)[:LONGEST],
        "text": str(value)[:LONGEST],
        "is_text": isinstance(value, str),
        "rebuilds": rebuilds,
    }


def failure(error: BaseException) -> dict[str, Any]:
    stack = [frame.f_code for frame, _ in traceback.walk_tb(error.__traceback__)]
    # Before Python 3.10 only the message has the name.
    missing = str(error).split("'")[1:2] if type(error) is NameError else []
    subject = getattr(error, "filename", None) or getattr(error, "name", None) or [*missing, error][0]
    return {
        "error": type(error).__name__,
        "subject": str(subject).rpartition(f"{os.sep}{WORK}{os.sep}")[2][:LONGEST_MESSAGE],
        "message": str(error)[:LONGEST_MESSAGE],
        "is_the_scripts": stack[-1].co_filename == "<report>",
        "is_of_showing": described.__code__ in stack,
        "bases": " ".join(each.__name__ for each in type(error).__mro__),
        "stack": " ".join(each.co_name for each in stack[-MOST_FRAMES:]),
    }


def perform(source: str, watched: str, names: dict[str, Any], flags: int) -> dict[str, Any]:
    """`watched` is an expression to look at afterwards."""
    found: dict[str, Any] = {}
    for stream in STREAMS.values():
        stream.seek(0)
        stream.truncate()
    try:
        for text, mode in ((source, "exec"), (watched, "eval")) if watched else ((source, "exec"),):
            code = compile(text, "<report>", mode, flags, dont_inherit=True)
            value = eval(code, names)
            if isinstance(value, types.CoroutineType) and value.cr_code is code:
                value = importlib.import_module("asyncio").run(value)
        # That a value which is only assigned cannot be shown is no fault of the script.
        with contextlib.suppress(*[Exception] * bool(source)):
            found = described(value, names) if watched else {}
    except BaseException as error:
        found = {"exits": True} if isinstance(error, SystemExit) and not error.code else failure(error)
    return {
        **found,
        **{name: each.getvalue().decode(errors="replace")[:LONGEST] for name, each in STREAMS.items()},
    }
