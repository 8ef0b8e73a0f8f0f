"""Runs a report's script statement by statement, and notes what each leaves behind."""

from __future__ import annotations

import ast
import contextlib
import importlib
import itertools
import linecache
import logging
import os
import pathlib
import sys
import tempfile
import types
from typing import Any

from .guard import Guard, is_importing
from .performing import LONGEST, WORK, perform

MOST_FILES = 20
POSTPONED_ANNOTATIONS = importlib.import_module("__future__").annotations.compiler_flag


def noting_reads(arguments: list[str], guard: Guard) -> list[str]:
    """Any library may be the one to read `sys.argv`, which in the test is pytest's."""

    def noting(method: str) -> Any:
        def read(self: list[str], *given: Any) -> Any:
            if not is_importing(guard.folder):
                guard.seen["reads_arguments"] = True
            return getattr(list, method)(self, *given)

        return read

    methods = ("__getitem__", "__iter__", "__len__", "__contains__", "copy")
    noted: list[str] = type("Arguments", (list,), {each: noting(each) for each in methods})(arguments)
    return noted


def noting_logs() -> list[str]:
    """The warnings and errors that reach the root logger, where pytest takes them from standard error."""
    logged: list[str] = []
    make = logging.getLogRecordFactory()

    def note(*given: Any, **options: Any) -> logging.LogRecord:
        record = make(*given, **options)
        with contextlib.suppress(Exception):
            logger = logging.getLogger(record.name)
            while logger.propagate and logger.parent:
                logger = logger.parent
            if logger is logging.root and record.levelno >= logging.WARNING:
                logged.append(record.getMessage())
        return record

    logging.setLogRecordFactory(note)
    return logged


def texts_in(folder: str) -> dict[str, str]:
    found = {}
    for path in itertools.islice(pathlib.Path(folder).rglob("*"), MOST_FILES):
        with contextlib.suppress(OSError, ValueError):
            if path.is_file():
                with path.open(encoding="utf-8") as file:
                    found[str(path.relative_to(folder))] = file.read(LONGEST)
    return found


def run_script(request: dict[str, Any]) -> list[dict[str, Any]]:
    module = sys.modules["reproducer"] = types.ModuleType("reproducer")
    postpones = any("__future__" in source for source, _ in request["statements"])
    flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT | POSTPONED_ANNOTATIONS * postpones
    guard, answers = Guard(request["refused"]), []
    before: dict[str, str] = {}
    sys.argv = noting_reads(request["arguments"], guard)
    # The names of temporary files differ from run to run, so they stay apart from those that are read.
    tempfile.tempdir, folder = tempfile.mkdtemp(dir=guard.folder), os.path.join(guard.folder, WORK)
    os.environ["XDG_CACHE_HOME"] = tempfile.tempdir
    os.mkdir(folder)
    os.chdir(folder)
    guard.seen.clear()
    logged = noting_logs()
    # Decorators and tracers may read the source of what they are given.
    module.__file__, lines = "<report>", list[str]()
    linecache.cache["<report>"] = (0, None, lines, "<report>")
    for source, watched in request["statements"]:
        placed = source and "\n" * len(lines) + source
        lines += [f"{each}\n" for each in source.split("\n")]
        found, after = perform(placed, watched, vars(module), flags), texts_in(folder)
        changed = {name: text for name, text in after.items() if before.get(name) != text}
        answers.append({**found, **guard.seen, "files": changed, "log": "\n".join(logged)[:LONGEST]})
        logged.clear()
        before = after
    guard.refused = []
    return answers
