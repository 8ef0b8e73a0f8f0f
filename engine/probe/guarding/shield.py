"""Lays an overlay on the checkout itself, for what gets there in spite of the copy: an absolute path, say."""

from __future__ import annotations

import os
import re
import sys

from ..mirroring.copying import is_within
from . import services
from .syscalls import libc

# From sched.h and sys/mount.h.
NEW_MOUNTS, NEW_USERS = 0x20000, 0x10000000
RECURSIVE, FOLLOWER, DETACH = 0x4000, 0x80000, 2


def _would_hide_something(folder: str) -> bool:
    """Other mounts and listening sockets do not show through an overlay."""
    with open("/proc/self/mountinfo", errors="surrogateescape") as table:
        mounts = [re.sub(r"\\(\d{3})", lambda found: chr(int(found[1], 8)), row.split()[4]) for row in table]
    hidden = (*mounts, *(name for name, _ in services.unix_sockets()))
    return any(path != folder and is_within(path, folder) for path in hidden)


def _as_the_same_user() -> bool:
    user, group = os.geteuid(), os.getegid()
    if libc("unshare", NEW_USERS | NEW_MOUNTS):
        return False
    for name, text in (
        ("setgroups", "deny"),
        ("uid_map", f"{user} {user} 1"),
        ("gid_map", f"{group} {group} 1"),
    ):
        with open(f"/proc/self/{name}", "w", encoding="ascii") as file:
            file.write(text)
    return True


def _mount(folder: str, layers: str) -> bool:
    privileged = not libc("unshare", NEW_MOUNTS)
    if not privileged and not _as_the_same_user():
        return False
    # Without this, the overlay would show in the whole system.
    if libc("mount", None, b"/", None, RECURSIVE | FOLLOWER, None):
        return False
    for name in ("upper", "work"):
        os.makedirs(f"{layers}/{name}")
    os.chmod(f"{layers}/upper", os.stat(folder).st_mode)
    options = f"lowerdir={folder},upperdir={layers}/upper,workdir={layers}/work"
    options += "" if privileged else ",userxattr"
    return not libc("mount", b"overlay", os.fsencode(folder), b"overlay", 0, os.fsencode(options))


def raise_over(folder: str, scratch: str) -> bool:
    """For this process and those that it starts. False, with nothing changed, where the system refuses."""
    if sys.platform != "linux" or is_within(scratch, folder) or re.search(r"[,:\\]", folder + scratch):
        return False
    # There is no way back out of a namespace, so a child tries first.
    reading, writing = os.pipe()
    if not os.fork():
        try:
            if not _would_hide_something(folder) and _mount(folder, f"{scratch}/shield-trial"):
                os.write(writing, b"+")
        finally:
            os._exit(0)
    os.close(writing)
    # Its end is not waited for, since the kernel is slow to take a namespace down.
    with open(reading, "rb", buffering=0) as answer:
        return bool(answer.read(1)) and _mount(folder, f"{scratch}/shield")


def lower(folder: str) -> None:
    libc("umount2", os.fsencode(folder), DETACH)
