"""Finds where the names and commands that a report uses come from."""

from __future__ import annotations

import builtins
import importlib
import inspect
import pkgutil
import sys
import types
from collections.abc import Iterator
from typing import Any

MOST_MODULES, LONGEST_ALIAS = 300, 3
ALIASES = {"np": "numpy", "pd": "pandas", "sa": "sqlalchemy", "dt": "datetime", "t": "typing"}
# Where people take names from without saying so. The first to have one wins.
USUAL = (
    "datetime dataclasses decimal fractions pathlib collections typing enum functools itertools io pprint "
    "uuid textwrap copy abc contextlib operator math zoneinfo random types unittest.mock pytest"
)
NOT_PUBLIC = ("test", "tests", "testing", "conftest", "setup")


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
    """For the reporter's name: a module or class that it is short for, a plain object, or its method."""
    if name == "self" and attributes:
        is_a_test = all(each.startswith("assert") for each in attributes)
        yield from ["import unittest\nself = unittest.TestCase()"] * is_a_test
        return
    for module in public_modules(packages) if attributes else ():
        letters = iter(module)
        is_short_for_it = all(each in letters for each in name)
        if is_short_for_it and all(hasattr(imported(module), each) for each in attributes):
            yield f"import {module} as {name}"
    classes = [each for each in public_callables(packages) if inspect.isclass(each[2])]
    for module, owner, value in classes if attributes and name[0].isupper() else ():
        if all(isinstance(vars(value).get(each), (classmethod, staticmethod)) for each in attributes):
            yield f"from {module} import {owner} as {name}"
    classes = [each for each in classes if takes(each[2], 0)]
    for module, owner, value in sorted(classes, key=lambda each: each[1].lower() != name.lower()):
        members = dir(value) if owner.lower() == name.lower() else vars(value)
        if all(each in members for each in attributes or [name]):
            yield f"from {module} import {owner}\n{name} = {owner}()" + f".{name}" * (not attributes)
    for package in packages if attributes and len(name) <= LONGEST_ALIAS else ():
        if all(hasattr(imported(package), each) for each in attributes):
            yield f"import {package} as {name}"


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
