"""Progress and errors on standard error. Both may quote the code under test."""

import os
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Self, TextIO

from whyred.bot.redact import redact_text
from whyred.bot.render.escape import log_safe, one_line
from whyred.engine.errors import WhyredError
from whyred.engine.logbook import Finding

_CLEAR_LINE = "\r\x1b[K"


def wants_colour(stream: TextIO, environ: Mapping[str, str]) -> bool:
    if environ.get("NO_COLOR"):
        return False
    return bool(environ.get("FORCE_COLOR")) or _is_terminal(stream, environ)


def width(stream: TextIO) -> int:
    with suppress(OSError, ValueError):
        return min(os.get_terminal_size(stream.fileno()).columns or 100, 100)
    return 100


def show_error(error: WhyredError, stream: TextIO, environ: Mapping[str, str]) -> None:
    label = "\x1b[1;31mwhyred:\x1b[0m" if wants_colour(stream, environ) else "whyred:"
    print(label, log_safe(redact_text(f"{error.cause}\n{error.remedy}", environ)), file=stream)


class Progress:
    """On a terminal, one line that is rewritten and at last erased; a finding stays above it.

    If verbose, a line for each step.
    """

    def __init__(self, stream: TextIO, environ: Mapping[str, str], verbose: bool) -> None:
        self._stream = stream
        self._environ = environ
        self._verbose = verbose
        self._in_place = not verbose and _is_terminal(stream, environ)
        self._start = time.monotonic()

    def __call__(self, step: str) -> None:
        if not (self._verbose or self._in_place):
            return
        text = one_line(redact_text(step, self._environ))
        if self._in_place and isinstance(step, Finding):
            self._write(f"{_CLEAR_LINE}{log_safe(text)}\n")
            return
        line = log_safe(f"[{time.monotonic() - self._start:5.1f} s] {text}")
        self._write(_CLEAR_LINE + line[: width(self._stream) - 1] if self._in_place else line + "\n")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._in_place:
            self._write(_CLEAR_LINE)

    def _write(self, text: str) -> None:
        with suppress(OSError):  # a closed terminal is no reason to lose the report
            print(text, end="", file=self._stream, flush=True)


def _is_terminal(stream: TextIO, environ: Mapping[str, str]) -> bool:
    return stream.isatty() and environ.get("TERM") != "dumb"
