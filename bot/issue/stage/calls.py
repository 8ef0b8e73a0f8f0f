"""For a report that has an input and no call: the project's functions, and what they make of it."""

from __future__ import annotations

import contextlib
import inspect
import itertools
import json
import signal
import time
from collections.abc import Iterator
from typing import Any

from .guard import KINDS, Guard
from .names import public_callables, takes
from .performing import perform

GUESS_SECONDS, GUESSING_SECONDS, MOST_READINGS, LARGEST_ANSWER = 2, 15, 12, 2**23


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
    lazy += getattr(value, "__dict__", ())
    for name in dict.fromkeys(each for each in (*asked, *lazy) if each[0] != "_") if members else ():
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
            further: list[str] = []
            # An object may raise at any look, as a proxy does.
            with contextlib.suppress(Exception):
                further += itertools.islice(readings(call, names.get("result"), request), MOST_READINGS)
            for outcome in (first, *(attempt(setup, each) for each in further)):
                errors = ((each.get("error"), each.get("subject")) for each in usual)
                is_usual = all(error and subject == outcome.get("subject") for error, subject in errors)
                if not is_usual and not outcome.get("is_the_scripts"):
                    found.append({**outcome, "attempt": at, "given": given})
                    room -= len(json.dumps(found[-1]))
    guard.refused = []
    return found
