"""Notices errors that never reach the test, because a framework or a logger only reports them."""

from __future__ import annotations

import functools
import sys
import traceback
from typing import Any, Callable

_listeners: list[Callable[[Exception], None]] = []


def _tell(error: object) -> None:
    if isinstance(error, Exception):
        _listeners[0](error)


def _watch_formatting() -> None:
    """Logging, web frameworks and threads all print a traceback through this class."""
    original = traceback.TracebackException.__init__

    @functools.wraps(original)
    def __init__(self: Any, *arguments: Any, **keywords: Any) -> None:
        original(self, *arguments, **keywords)
        # The causes of an error are formatted by calls of their own.
        if keywords.get("_seen") is None and len(arguments) > 1:
            _tell(arguments[1])

    traceback.TracebackException.__init__ = __init__  # type: ignore[method-assign]


def _watch_command_results(result: Any) -> None:
    """Click's test runner keeps the error in its result, and prints nothing."""
    original = result.__init__

    @functools.wraps(original)
    def __init__(self: Any, *arguments: Any, **keywords: Any) -> None:
        original(self, *arguments, **keywords)
        _tell(getattr(self, "exception", None))

    result.__init__ = __init__


def listen(listener: Callable[[Exception], None]) -> None:
    """Call once in a process, when the tests' modules are imported."""
    _listeners.append(listener)
    _watch_formatting()
    if "click.testing" in sys.modules:
        _watch_command_results(sys.modules["click.testing"].Result)
