"""Given to the project's interpreter with -c. It says where names come from, or what a script does.

It must work on Python 3.9, and imports nothing of whyred's.
"""

from __future__ import annotations

import ast
import contextlib
import importlib
import inspect
import io
import json
import os
import pkgutil
import signal
import sys
import tempfile
import time
import types
from collections.abc import Iterator
from typing import Any

LONGEST, MOST_MODULES = 4000, 300
MOST_GUESSED, GUESS_SECONDS, GUESSING_SECONDS = 60, 1, 15
ALIASES = {"np": "numpy", "pd": "pandas", "sa": "sqlalchemy", "dt": "datetime", "t": "typing"}
# Where people take names from without saying so. The first to have one wins.
USUAL = (
    "datetime dataclasses decimal fractions pathlib collections typing enum functools itertools io pprint "
    "uuid textwrap copy abc contextlib operator math zoneinfo types unittest.mock pytest"
)
NOT_PUBLIC = ("test", "tests", "testing", "conftest", "setup")
# Audit events by which a guessed call could act on the world.
ACTING = ("subprocess.", "socket.", "shutil.", "sqlite3.connect", "webbrowser.", "ctypes.dlopen", "os.")
ONLY_LOOKING = ("os.listdir", "os.scandir", "os.walk")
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


def takes(function: Any, count: int) -> bool:
    try:
        inspect.signature(function).bind(*[""] * count)
    except (TypeError, ValueError):
        return False
    return True


def public_callables(packages: list[str]) -> Iterator[tuple[str, str, Any]]:
    """Each once, with its module and its name."""
    seen = set()
    for module in public_modules(packages):
        for name, value in list(getattr(imported(module), "__dict__", {}).items()):
            is_ours = callable(value) and str(getattr(value, "__module__", "")).partition(".")[0] in packages
            if is_ours and name[0] != "_" and id(value) not in seen:
                seen.add(id(value))
                yield module, name, value


def stand_ins(name: str, attributes: list[str], packages: list[str]) -> Iterator[str]:
    """For a name of the reporter's own: a module under that name, or an object that needs no arguments."""
    if name == "self":
        is_a_test = all(each.startswith("assert") for each in attributes)
        yield from ["import unittest\nself = unittest.TestCase()"] * is_a_test
        return
    for module in public_modules(packages):
        if all(hasattr(imported(module), each) for each in attributes):
            yield f"import {module} as {name}"
    for module, owner, value in public_callables(packages):
        if inspect.isclass(value) and takes(value, 0) and all(each in vars(value) for each in attributes):
            yield f"from {module} import {owner}\n{name} = {owner}()"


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
        is_an_object = name not in found and attributes and not is_called
        if is_an_object and (lines := next(stand_ins(name, attributes, request["packages"]), "")):
            found[name] = lines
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
                "bases": " ".join(each.__name__ for each in type(error).__mro__),
                "raised_in": last.tb_frame.f_code.co_name if last else "",
            }
    return {**found, "printed": output.getvalue()[:LONGEST]}


def run_script(request: dict[str, Any]) -> list[dict[str, Any]]:
    module = sys.modules["reproducer"] = types.ModuleType("reproducer")
    postpones = any("__future__" in source for source, _ in request["statements"])
    flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT | POSTPONED_ANNOTATIONS * postpones
    return [perform(source, watched, vars(module), flags) for source, watched in request["statements"]]


def one_text_calls(packages: list[str], mentioned: list[str]) -> Iterator[tuple[str, str]]:
    """A module, and what in it can be called on a text. Below the top, only what the report mentions."""
    for module, name, value in public_callables(packages):
        is_an_error = inspect.isclass(value) and issubclass(value, BaseException)
        if (
            takes(value, 1)
            and not is_an_error
            and name != "main"
            and (module in packages or name in mentioned)
        ):
            yield module, name
        if inspect.isclass(value) and takes(value, 0):
            methods = (each for each in mentioned if each[0] != "_" and takes(vars(value).get(each), 2))
            yield from ((module, f"{name}().{each}") for each in methods)


def refuse_actions(event: str, arguments: tuple[Any, ...]) -> None:
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR | os.O_CREAT)
    if writes or (event.startswith(ACTING) and event not in ONLY_LOOKING):
        raise PermissionError(event)


def try_calls(request: dict[str, Any]) -> list[dict[str, Any]]:
    """Nobody asked for these calls, so they may not write, connect or start anything."""
    rank = {name: at for at, name in enumerate(request["mentioned"])}
    calls = sorted(
        one_text_calls(request["packages"], request["mentioned"]),
        key=lambda each: (
            each[0] not in request["packages"],
            rank.get(each[1].rpartition(".")[2], len(rank)),
        ),
    )
    is_guessing, found, end = [True], [], time.monotonic() + GUESSING_SECONDS
    sys.addaudithook(lambda *event: refuse_actions(*event) if is_guessing else None)
    signal.signal(signal.SIGALRM, signal.default_int_handler)

    def attempt(setup: str, call: str) -> dict[str, Any]:
        signal.alarm(GUESS_SECONDS)
        outcome = perform(setup, call, {}, 0)
        signal.alarm(0)
        return outcome

    for module, callee in calls[:MOST_GUESSED]:
        setup, function = f"from {module} import {callee.partition('(')[0]}", f"{module}.{callee}"
        # An error that any text gets says only that this is the wrong function.
        usual = [attempt(setup, f"{callee}({text!r})") for text in ("a", "1")]
        for given in request["inputs"] if time.monotonic() < end else ():
            outcome = attempt(setup, call := f"{callee}({given!r})")
            if not all(each.get("error") and each["subject"] == outcome.get("subject") for each in usual):
                found.append({**outcome, "function": function, "setup": setup, "call": call, "given": given})
    is_guessing.clear()
    return found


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
