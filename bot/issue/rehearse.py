"""Given to the project's interpreter with -c. It says where names come from, or what a script does.

It must work on Python 3.9, and imports nothing of whyred's.
"""

from __future__ import annotations

import ast
import builtins
import contextlib
import importlib
import inspect
import io
import itertools
import json
import linecache
import logging
import os
import pathlib
import pkgutil
import shutil
import signal
import sys
import tempfile
import time
import traceback
import types
from collections.abc import Iterator
from typing import Any

LONGEST, MOST_MODULES, MOST_FILES, MOST_FRAMES = 4000, 300, 20, 100
LONGEST_MESSAGE = 200
WORK = "whyred-work"
GUESS_SECONDS, GUESSING_SECONDS, MOST_READINGS, LARGEST_ANSWER = 2, 15, 12, 2**23
ALIASES = {"np": "numpy", "pd": "pandas", "sa": "sqlalchemy", "dt": "datetime", "t": "typing"}
# Where people take names from without saying so. The first to have one wins.
USUAL = (
    "datetime dataclasses decimal fractions pathlib collections typing enum functools itertools io pprint "
    "uuid textwrap copy abc contextlib operator math zoneinfo random types unittest.mock pytest"
)
NOT_PUBLIC = ("test", "tests", "testing", "conftest", "setup")
# Audit events by which code acts beyond its process. The kinds are those of --allow.
KINDS = ("commands", "services", "files")
STARTING = (
    "subprocess.Popen",
    "os.system",
    "os.exec",
    "os.posix_spawn",
    "os.spawn",
    "os.kill",
    "webbrowser.",
)
CONNECTING = ("socket.connect", "socket.bind", "socket.send", "socket.getaddrinfo", "socket.gethostby")
CHANGING = {
    *("os.remove", "os.rename", "os.rmdir", "os.mkdir", "os.chmod", "os.chown", "os.link", "os.symlink"),
    *("os.truncate", "os.utime", "shutil.rmtree", "sqlite3.connect"),
}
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
    # Whoever has traced a fault shows it on the project's internals.
    for module in public_modules(packages) if name[0] == "_" and name.strip("_") else ():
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
    """For the reporter's name: a module that it is short for, a plain object, or a method of one."""
    if name == "self" and attributes:
        is_a_test = all(each.startswith("assert") for each in attributes)
        yield from ["import unittest\nself = unittest.TestCase()"] * is_a_test
        return
    for module in public_modules(packages) if attributes else ():
        letters = iter(module)
        is_short_for_it = all(each in letters for each in name)
        if is_short_for_it and all(hasattr(imported(module), each) for each in attributes):
            yield f"import {module} as {name}"
    classes = [each for each in public_callables(packages) if inspect.isclass(each[2]) and takes(each[2], 0)]
    for module, owner, value in sorted(classes, key=lambda each: each[1].lower() != name.lower()):
        members = dir(value) if owner.lower() == name.lower() else vars(value)
        if all(each in members for each in attributes or [name]):
            yield f"from {module} import {owner}\n{name} = {owner}()" + f".{name}" * (not attributes)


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
                and (callable(value) or attributes or not is_called)
                and (attributes or not is_module)
            ):
                # A package need not import its own modules.
                inner = (each for each in attributes if inspect.ismodule(getattr(value, each, None)))
                modules = sorted(
                    {f"import {name}.{each}" for each in inner if f"{name}.{each}" in sys.modules}
                )
                found[name] = "\n".join(modules if modules and line == f"import {name}" else [line])
                break
        may_stand_in = name not in found and bool(attributes) != is_called and not hasattr(builtins, name)
        if may_stand_in and (lines := next(stand_ins(name, attributes, request["packages"]), "")):
            found[name] = lines
    return found


def find_commands(request: dict[str, Any]) -> dict[str, str]:
    """The installed commands of the project's packages, and of the tools that it is a plugin of."""
    from importlib.metadata import distributions

    points = [point for each in distributions() for point in each.entry_points]
    ours = [each for each in points if each.value.split(":")[0].split(".")[0] in request["packages"]]
    names = {each.name if each.group == "console_scripts" else each.group.split(".")[0] for each in ours}
    return {
        each.name: each.value for each in points if each.group == "console_scripts" and each.name in names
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
        "bases": " ".join(each.__name__ for each in type(error).__mro__),
        "stack": " ".join(each.co_name for each in stack[-MOST_FRAMES:]),
    }


class Output(io.BytesIO):
    def close(self) -> None:
        """Commands close the stream that they wrote to, and it is yet to be read."""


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


STREAMS = {"out": Output(), "err": Output()}


class Guard:
    """An audit hook. It stops accidents and plain mischief, but not code that sets out to get round it."""

    def __init__(self, refused: list[str]) -> None:
        self.refused, self.folder = refused, os.path.realpath(os.getcwd())
        self.seen: dict[str, Any] = {}
        sys.addaudithook(self.hear)

    def hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        kind = (
            "commands" if event.startswith(STARTING) else "services" if event.startswith(CONNECTING) else ""
        )
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR | os.O_CREAT)
        if writes or event in CHANGING:
            paths = [
                each
                for each in arguments[: 1 if writes else 2]
                if isinstance(each, (str, bytes, os.PathLike))
            ]
            real = {os.path.realpath(os.fsdecode(each)) for each in paths if each != ":memory:"} - {
                os.devnull
            }
            inside = {each for each in real if f"{each}{os.sep}".startswith(self.folder + os.sep)}
            self.seen["writes"] = self.seen.get("writes") or bool(inside)
            kind = "files" if real - inside else ""
        if kind in self.refused and not is_importing(self.folder):
            self.seen["refused"] = kind
            raise PermissionError(event)


def is_importing(folder: str) -> bool:
    """What a module does on import is not the report's doing, unless the report wrote it into `folder`."""
    frame: types.FrameType | None = sys._getframe(1)
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        file = frame.f_code.co_filename
        if file == "<report>" or (file[:1] != "<" and os.path.abspath(file).startswith(folder + os.sep)):
            return False
        frame = frame.f_back
    return bool(frame)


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


def signature(function: Any, skipped: int = 0) -> dict[str, Any]:
    """`skipped` counts the `self` of a method that is not bound."""
    try:
        parameters = list(inspect.signature(function).parameters.values())[skipped + 1 :]
    except (TypeError, ValueError):
        parameters = []
    return {
        "takes_one": takes(function, skipped + 1),
        "options": [each.name for each in parameters],
        "switches": {each.name: each.default for each in parameters if isinstance(each.default, bool)},
        "takes_any_option": any(each.kind is each.VAR_KEYWORD for each in parameters),
    }


def public_members(kind: type, packages: list[str]) -> dict[str, Any]:
    ours = (each for each in reversed(kind.__mro__) if str(each.__module__).partition(".")[0] in packages)
    return {name: member for each in ours for name, member in vars(each).items() if name[0] != "_"}


def find_signatures(request: dict[str, Any]) -> list[dict[str, Any]]:
    found = []
    for module, name, value in public_callables(request["packages"]):
        is_a_class = inspect.isclass(value)
        if is_a_class and issubclass(value, BaseException):
            continue
        found.append({"module": module, "name": name, "is_a_class": is_a_class, **signature(value)})
        for each, member in public_members(value, request["packages"]).items() if is_a_class else ():
            if isinstance(member, (classmethod, staticmethod)):
                found.append(
                    {"module": module, "owner": name, "name": each, **signature(getattr(value, each))}
                )
            elif inspect.isfunction(member) and takes(value, 0) and takes(member, 2):
                found.append({"module": module, "owner": f"{name}()", "name": each, **signature(member, 1)})
    return found


def readings(call: str, value: object, request: dict[str, Any]) -> Iterator[str]:
    """A parser may do its work only when it is asked for something."""
    if isinstance(value, Iterator):
        yield f"list({call})"
    members, asked = public_members(type(value), request["packages"]), request["readers"]
    is_constructed = call.startswith(f"{type(value).__name__}(")
    lazy = [name for name, each in members.items() if is_constructed and isinstance(each, property)]
    lazy += [name for name in members if name.startswith(("to_", "as_"))]
    lazy += [name for name in getattr(value, "__dict__", ()) if name[0] != "_"]
    for name in dict.fromkeys([*asked, *lazy]) if members else ():
        if inspect.isfunction(members.get(name)):
            yield from [f"{call}.{name}()"] * takes(members[name], 1)
        elif isinstance(members.get(name), property) or name in getattr(value, "__dict__", ()):
            yield f"{call}.{name}"


def try_calls(request: dict[str, Any]) -> list[dict[str, Any]]:
    """Nobody asked for these calls, so they may not write outside the folder, connect or start anything."""
    guard, found, end = Guard(list(KINDS)), [], time.monotonic() + GUESSING_SECONDS
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    names: dict[str, Any] = {}
    room = LARGEST_ANSWER // 2

    def attempt(setup: str, call: str) -> dict[str, Any]:
        names.clear()
        signal.alarm(GUESS_SECONDS)
        outcome = perform(setup, f"(result := {call})", names, 0)
        signal.alarm(0)
        return {**outcome, "call": call}

    for at, (setup, before, after, inputs) in enumerate(request["attempts"]):
        perform(setup, "", {}, 0)
        # An error that any input gets says only that this is the wrong function.
        anything = ("'a'", "'1'") if inputs == "texts" else ("1", "2")
        usual = [attempt(setup, before + each + after) for each in anything if time.monotonic() < end]
        for given in (each for each in request[inputs] if time.monotonic() < end and room > 0):
            first = attempt(setup, call := before + given + after)
            further = itertools.islice(readings(call, names.get("result"), request), MOST_READINGS)
            for outcome in (first, *(attempt(setup, each) for each in further)):
                errors = ((each.get("error"), each.get("subject")) for each in usual)
                is_usual = all(error and subject == outcome.get("subject") for error, subject in errors)
                if not is_usual and not outcome.get("is_the_scripts"):
                    found.append({**outcome, "attempt": at, "given": given})
                    room -= len(json.dumps(found[-1]))
    guard.refused = []
    return found


def main() -> None:
    request, answer = json.loads(sys.stdin.readline()), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
    os.dup2(0, 1)
    sys.stdout, sys.stderr = (
        io.TextIOWrapper(each, "utf-8", write_through=True) for each in STREAMS.values()
    )
    sys.dont_write_bytecode = True
    sys.path[:] = [*filter(None, sys.path), os.getcwd(), os.path.abspath("src")]
    os.chdir(folder := tempfile.mkdtemp(prefix="whyred-"))
    result = globals()[request["do"]](request)
    os.chdir(os.sep)
    shutil.rmtree(folder, ignore_errors=True)
    print(json.dumps(result), file=answer, flush=True)
    os._exit(0)


if __name__ == "__main__":
    main()
