"""Given to the project's interpreter with -c. It says where names come from, or what a script does.

It must work on Python 3.9, and imports nothing of whyred's.
"""

from __future__ import annotations

import ast
import contextlib
import importlib
import io
import json
import os
import pkgutil
import sys
import tempfile
import types
from collections.abc import Iterator
from typing import Any

LONGEST, MOST_MODULES = 4000, 300
ALIASES = {"np": "numpy", "pd": "pandas", "sa": "sqlalchemy", "dt": "datetime", "t": "typing"}
# Where people take names from without saying so. The first to have one wins.
USUAL = (
    "datetime dataclasses decimal fractions pathlib collections typing enum functools itertools io pprint "
    "uuid textwrap copy abc contextlib operator math zoneinfo types unittest.mock pytest"
)
NOT_PUBLIC = ("test", "tests", "testing", "conftest", "setup")
POSTPONED_ANNOTATIONS = importlib.import_module("__future__").annotations.compiler_flag


def imported(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except BaseException:
        return None


def public_modules(packages: list[str]) -> Iterator[str]:
    """The nearest to the top first."""
    waiting = list(packages)
    for name in waiting:
        yield name
        for each in pkgutil.iter_modules(getattr(imported(name), "__path__", [])):
            if each.name[0] != "_" and each.name not in NOT_PUBLIC and len(waiting) < MOST_MODULES:
                waiting.append(f"{name}.{each.name}")


def sources_of(name: str, packages: list[str]) -> Iterator[tuple[str, Any]]:
    """Imports that would give the name, each with what it gives."""
    if name in packages:
        yield f"import {name}", imported(name)
    for module in public_modules(packages):
        if module.endswith(f".{name}"):
            yield f"from {module.rpartition('.')[0]} import {name}", imported(module)
        value = getattr(imported(module), name, None)
        home = value.__name__ if isinstance(value, types.ModuleType) else getattr(value, "__module__", module)
        # What a module has only imported is better taken from where it belongs.
        if value is not None and (str(home).partition(".")[0] in packages or name.isupper()):
            yield f"from {module} import {name}", value
    if name in ALIASES:
        yield f"import {ALIASES[name]} as {name}", imported(ALIASES[name])
    if name not in ("this", "antigravity"):
        yield f"import {name}", imported(name)
    for module in USUAL.split():
        yield f"from {module} import {name}", getattr(imported(module), name, None)


def find_imports(request: dict[str, Any]) -> dict[str, str]:
    found = {}
    for name, (attributes, is_called) in request["names"].items():
        for line, value in sources_of(name, request["packages"]):
            is_module = isinstance(value, types.ModuleType)
            fits = all(
                hasattr(value, each) or (is_module and imported(f"{name}.{each}")) for each in attributes
            )
            if (
                value is not None
                and fits
                and (callable(value) or not is_called)
                and (attributes or not is_module)
            ):
                found[name] = line
                break
    return found


def find_commands(request: dict[str, Any]) -> dict[str, str]:
    """The installed commands of the project's packages."""
    from importlib.metadata import distributions

    points = (
        point for each in distributions() for point in each.entry_points if point.group == "console_scripts"
    )
    return {
        each.name: each.value
        for each in points
        if each.value.split(":")[0].split(".")[0] in request["packages"]
    }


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


def perform(source: str, watched: str, names: dict[str, Any], flags: int) -> dict[str, Any]:
    """`watched` is an expression to look at afterwards."""
    found: dict[str, Any] = {}
    with contextlib.redirect_stdout(io.StringIO()) as output:
        try:
            for text, mode in ((source, "exec"), (watched, "eval")) if watched else ((source, "exec"),):
                code = compile(text, "<report>", mode, flags, dont_inherit=True)
                value = eval(code, names)
                if isinstance(value, types.CoroutineType) and value.cr_code is code:
                    value = importlib.import_module("asyncio").run(value)
            found = described(value, names) if watched else {}
        except BaseException as error:
            last = error.__traceback__
            while last and last.tb_next:
                last = last.tb_next
            found = {
                "error": type(error).__name__,
                "subject": str(getattr(error, "filename", None) or getattr(error, "name", None) or error)[
                    :200
                ],
                "is_the_scripts": bool(last and last.tb_frame.f_code.co_filename == "<report>"),
            }
    return {**found, "printed": output.getvalue()[:LONGEST]}


def run_script(request: dict[str, Any]) -> list[dict[str, Any]]:
    module = sys.modules["reproducer"] = types.ModuleType("reproducer")
    postpones = any("__future__" in source for source, _ in request["statements"])
    flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT | POSTPONED_ANNOTATIONS * postpones
    return [perform(source, watched, vars(module), flags) for source, watched in request["statements"]]


def main() -> None:
    request, answer = json.loads(sys.stdin.readline()), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
    os.dup2(0, 1)
    sys.dont_write_bytecode = True
    sys.path[:] = [*filter(None, sys.path), os.getcwd(), os.path.abspath("src")]
    with tempfile.TemporaryDirectory(prefix="whyred-") as folder:
        os.chdir(folder)
        result = globals()[request["do"]](request)
    print(json.dumps(result), file=answer, flush=True)
    os._exit(0)


if __name__ == "__main__":
    main()
