"""Which processes belong to the run, from /proc. Where there is none, these find nothing."""

from __future__ import annotations

import contextlib
import os
import re


def _number(pid: int, field: str) -> int:
    try:
        with open(f"/proc/{pid}/status", "rb") as status:
            found = re.search(rb"^%b:\s*(\d+)" % field.encode(), status.read(), re.MULTILINE)
    except OSError:
        return 0
    return int(found[1]) if found else 0


def lineage(thread: int) -> list[int]:
    """Its process, that one's parent, and so on."""
    found = [_number(thread, "Tgid") or thread]
    while parent := _number(found[-1], "PPid"):
        found.append(parent)
    return found


def _children(pid: int) -> list[int]:
    found: list[int] = []
    with contextlib.suppress(OSError):
        if not os.path.exists(f"/proc/{pid}/task/{pid}/children"):
            return [
                int(each)
                for each in os.listdir("/proc")
                if each.isdigit() and _number(int(each), "PPid") == pid
            ]
        for thread in os.listdir(f"/proc/{pid}/task"):
            with open(f"/proc/{pid}/task/{thread}/children", "rb") as listed:
                found += map(int, listed.read().split())
    return found


def descendants(pid: int) -> list[int]:
    """Parents come before their children."""
    found = [pid]
    for each in found:
        found += _children(each)
    return found[1:]


def stays_within(target: int, caller: int, supervisor: int, probe: int) -> bool:
    """Whether `kill(target)` reaches only what the tests started, and spares the probe."""
    target = target or -_number(caller, "NSpgid")
    if abs(target) in (0, 1, probe):
        return False
    if target > 0:
        return supervisor in lineage(target)[1:] or not os.path.exists(f"/proc/{target}")
    try:
        os.killpg(-target, 0)
    except OSError:
        return True  # The call will fail by itself.
    return any(_number(each, "NSpgid") == -target for each in descendants(supervisor))


def sockets_of(pid: int) -> set[str]:
    """Their inode numbers."""
    found = set()
    with contextlib.suppress(OSError):
        for name in os.listdir(f"/proc/{pid}/fd"):
            with contextlib.suppress(OSError):
                found.update(re.findall(r"^socket:\[(\d+)\]", os.readlink(f"/proc/{pid}/fd/{name}")))
    return found
