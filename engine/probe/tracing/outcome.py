"""Describes the exception that ended a test."""

from __future__ import annotations

import collections
import dis
import doctest
import re
import traceback
from types import FrameType
from typing import Any

from ..hooking.hooks import InjectedAssertion
from ..project import Project
from ..protocol import Error
from ..spelling import as_users
from ..timer import Hang

LONGEST_MESSAGE = 600
DEEPEST_STACK = 40
MOST_CAUSES = 5
PRINTED_FRAME = re.compile(r'^  File "(.*)", line (\d+), in ', re.MULTILINE)


def innermost(error: BaseException) -> BaseException:
    """The error inside the wrappers of doctest, Hypothesis and task groups."""
    while True:
        members: Any = getattr(error, "exceptions", None) or getattr(error, "failures", None)
        if isinstance(error, doctest.UnexpectedException):
            error = error.exc_info[1]
        elif type(error).__name__.endswith(("ExceptionGroup", "MultipleDoctestFailures")) and members:
            error = members[0]
        else:
            return error


def _message(error: BaseException) -> str:
    if isinstance(error, doctest.DocTestFailure):
        return f"expected {error.example.want.strip()}, got {error.got.strip()}"
    if type(error).__name__ == "FixtureLookupError":
        return str(getattr(error, "argname", ""))
    try:
        return as_users(str(error))
    except Exception:
        return ""


def _stack(error: BaseException) -> list[tuple[FrameType, int]]:
    stack = error.stack if isinstance(error, Hang) else list(traceback.walk_tb(error.__traceback__))
    if isinstance(error, RecursionError) and stack:
        # Where the stack runs out is chance; the call that repeats is the cause.
        counts = collections.Counter((frame.f_code, line) for frame, line in stack)
        most = max(counts.values())
        repeated = next(call for call, count in counts.items() if count >= most - 1)
        stack = stack[: 1 + [(frame.f_code, line) for frame, line in stack].index(repeated)]
    return stack


def _raise_statement(error: BaseException) -> str:
    """Where the `raise` stands that made this error. Empty if an operation or a C function made it."""
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if not last or dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] != "RAISE_VARARGS":
        return ""
    return f"{last.tb_frame.f_code.co_name}:{last.tb_lineno}"


def _root(error: BaseException, project: Project) -> tuple[BaseException, list[tuple[FrameType, int]]]:
    """Where the project catches an error only to raise another, the first one, with the whole way to it."""
    stack = _stack(error)
    for _ in range(MOST_CAUSES):
        cause = error.__cause__ or error.__context__
        if not cause or not stack or not _raise_statement(error):
            break
        name, earlier = project.name_of(stack[-1][0].f_code.co_filename), _stack(cause)
        if not name or project.is_test(name) or not earlier or earlier[0][0] is not stack[-1][0]:
            break
        error, stack = cause, stack[:-1] + earlier
    return error, stack


def _remote_stack(error: BaseException) -> list[tuple[str, int]]:
    """An error that a worker process sent back has its traceback as the text of its cause."""
    cause = error.__cause__
    text = getattr(cause, "tb", "") if type(cause).__name__.endswith("RemoteTraceback") else ""
    latest = str(text).rpartition("Traceback (most recent call last):")[2]
    return [(file, int(line)) for file, line in PRINTED_FRAME.findall(latest)]


def describe(error: BaseException, project: Project, when: str) -> Error:
    error = innermost(error)
    root, stack = _root(error, project)
    frames = []
    local = [(frame.f_code.co_filename, line or frame.f_code.co_firstlineno) for frame, line in stack]
    remote = _remote_stack(root)
    for filename, line in local + remote:
        name = project.name_of(filename)
        if name:
            frames.append((name, line, project.is_test(name)))
    causes: list[str] = []
    cause: BaseException | None = error
    while cause is not None and len(causes) < 10 * MOST_CAUSES:
        causes += [kind.__name__ for kind in type(cause).__mro__[:-1]]
        cause = cause.__cause__ or cause.__context__
    return {
        "when": when,
        "type": "AssertionError" if isinstance(error, InjectedAssertion) else type(error).__name__,
        "bases": [kind.__name__ for kind in type(error).__mro__[:-1]],
        "causes": causes,
        "message": _message(error)[:LONGEST_MESSAGE],
        "frames": frames[-DEEPEST_STACK:],
        "raise_statement": _raise_statement(root),
        "is_remote": bool(remote),
        "root_message": _message(root)[:LONGEST_MESSAGE],
    }
