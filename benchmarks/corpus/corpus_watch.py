"""A pytest plugin that evaluates one explanation's condition, at its location, in every test."""

import ast
import dis
import json
import math
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

import pytest

SPEC = json.loads(os.environ["CORPUS_WATCH"])
NODES = list(ast.walk(ast.parse(Path(SPEC["path"]).read_bytes())))
RANK = ["unreached", "error", "false", "true"]
verdicts: dict[str, str] = {}

Tracer = Callable[[FrameType, str, Any], Any]


def statement_lines() -> range:
    """The lines of the statement that starts at the location; of a compound one, its header."""
    for node in NODES:
        if isinstance(node, ast.stmt) and node.lineno == SPEC["line"]:
            body = getattr(node, "body", None)
            last = max(node.lineno, body[0].lineno - 1) if body else node.end_lineno
            return range(node.lineno, last + 1)
    return range(SPEC["line"], SPEC["line"] + 1)


def compile_condition() -> CodeType:
    """Compile the condition with private names mangled as in the class around the location."""
    tree = ast.parse(SPEC["fails_when"], mode="eval")
    classes = [
        node
        for node in NODES
        if isinstance(node, ast.ClassDef) and node.lineno <= SPEC["line"] <= node.end_lineno
    ]
    for node in ast.walk(tree):
        if classes and isinstance(node, ast.Attribute) and node.attr[:2] == "__" != node.attr[-2:]:
            node.attr = f"_{classes[-1].name.lstrip('_')}{node.attr}"
    return compile(tree, "<fails_when>", "eval")


LINES, CONDITION = statement_lines(), compile_condition()


def evaluate(frame: FrameType, returned: object) -> str:
    names = {"math": math, **frame.f_globals, **frame.f_locals, "__return__": returned}
    try:
        return "true" if eval(CONDITION, names) else "false"
    except Exception:
        return "error"


def hands_back_value(frame: FrameType) -> bool:
    """False where the "return" event is an exception unwinding the frame."""
    return dis.opname[frame.f_code.co_code[frame.f_lasti]].startswith(("RETURN_", "YIELD_"))


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_protocol(item: pytest.Item) -> Iterator[None]:
    name = item.nodeid
    verdicts[name] = "unreached"

    def on_call(frame: FrameType, event: str, arg: object) -> Tracer | None:
        inside = False

        def on_event(frame: FrameType, event: str, arg: object) -> Tracer | None:
            nonlocal inside
            if verdicts[name] == "true":
                return None
            here = frame.f_lineno in LINES
            if (
                here
                and event == SPEC["at"]
                and (hands_back_value(frame) if event == "return" else not inside or len(LINES) == 1)
            ):
                verdicts[name] = max(verdicts[name], evaluate(frame, arg), key=RANK.index)
            if event == "line":
                inside = here
            return on_event

        return on_event if frame.f_code.co_filename == SPEC["path"] else None

    sys.settrace(on_call)
    yield
    sys.settrace(None)


def pytest_sessionfinish() -> None:
    Path(SPEC["out"]).write_text(json.dumps(verdicts))
