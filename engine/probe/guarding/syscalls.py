"""Has Linux hold each system call that changes a file, connects or signals, until it gets an answer."""

from __future__ import annotations

import contextlib
import ctypes
import fcntl
import os
import re
import socket
import struct
import sys
from typing import Any, NamedTuple

WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND


class Kind(NamedTuple):
    numbers: tuple[int | None, int | None]
    """On x86_64 and on aarch64."""
    paths: tuple[tuple[int | None, int], ...] = ()
    """For each path that it changes, the positions of its folder's descriptor and of its name."""
    follows: bool = False
    flags: int | None = None
    """The position of flags that say whether it writes at all."""


FIRST, FIRST_AT = ((None, 0),), ((0, 1),)
CALLS = {
    "open": Kind((2, None), FIRST, True, 1),
    "openat": Kind((257, 56), FIRST_AT, True, 2),
    "openat2": Kind((437, 437), FIRST_AT, True),
    "creat": Kind((85, None), FIRST, True),
    "truncate": Kind((76, 45), FIRST, True),
    "chmod": Kind((90, None), FIRST, True),
    "fchmodat": Kind((268, 53), FIRST_AT, True),
    "fchmodat2": Kind((452, 452), FIRST_AT, True),
    "chown": Kind((92, None), FIRST, True),
    "lchown": Kind((94, None), FIRST),
    "fchownat": Kind((260, 54), FIRST_AT, True),
    "mkdir": Kind((83, None), FIRST),
    "mkdirat": Kind((258, 34), FIRST_AT),
    "mknodat": Kind((259, 33), FIRST_AT),
    "rmdir": Kind((84, None), FIRST),
    "unlink": Kind((87, None), FIRST),
    "unlinkat": Kind((263, 35), FIRST_AT),
    "rename": Kind((82, None), ((None, 0), (None, 1))),
    "renameat": Kind((264, 38), ((0, 1), (2, 3))),
    "renameat2": Kind((316, 276), ((0, 1), (2, 3))),
    "link": Kind((86, None), ((None, 0), (None, 1))),
    "linkat": Kind((265, 37), ((0, 1), (2, 3))),
    "symlink": Kind((88, None), ((None, 1),)),
    "symlinkat": Kind((266, 36), ((1, 2),)),
    "connect": Kind((42, 203)),
    "kill": Kind((62, 129)),
}
# The column of `Kind.numbers`, the audit code, and the number of seccomp(2).
MACHINES = {"x86_64": (0, 0xC000003E, 317), "aarch64": (1, 0xC00000B7, 277)}
# From this version on, a held call can be let go on.
OLDEST_KERNEL = (5, 5)

# From linux/filter.h, linux/seccomp.h, linux/prctl.h and fcntl.h.
LOAD, IF_EQUAL, IF_ANY_BIT, RETURN = 0x20, 0x15, 0x45, 0x06
NUMBER_AT, MACHINE_AT, ARGUMENTS_AT = 0, 4, 16
ALLOW, NOTIFY = 0x7FFF0000, 0x7FC00000
SET_FILTER, NEW_LISTENER, KEEP_SPECULATION, ONLY_KILLABLE, GO_ON = 1, 8, 4, 32, 1
RECEIVE, SEND, SET_FLAGS, SAME_CORE = 0xC0502100, 0xC0182101, 0x40082104, 1
NO_NEW_PRIVILEGES, CHILD_SUBREAPER = 38, 36
CURRENT_FOLDER, LONGEST_PATH = -100, 4096
NOTICE, RESPONSE = struct.Struct("QIIiIQ6Q"), struct.Struct("QqiI")


def libc(function: str, *arguments: int | bytes | None) -> int:
    values = (ctypes.c_long(each) if isinstance(each, int) else each for each in arguments)
    return int(getattr(ctypes.CDLL(None), function)(*values))


def _can_read_children() -> bool:
    try:
        with open("/proc/sys/kernel/yama/ptrace_scope", encoding="ascii") as scope:
            return int(scope.read()) < 2
    except OSError:
        return os.path.exists("/proc/self/mem")


def _program(column: int, machine: int) -> bytes:
    allow, notify = (RETURN, 0, 0, ALLOW), (RETURN, 0, 0, NOTIFY)
    steps = [(LOAD, 0, 0, MACHINE_AT), (IF_EQUAL, 1, 0, machine), allow, (LOAD, 0, 0, NUMBER_AT)]
    for kind in CALLS.values():
        if (number := kind.numbers[column]) is not None:
            then = [notify]
            if kind.flags is not None:
                then = [
                    (LOAD, 0, 0, ARGUMENTS_AT + 8 * kind.flags),
                    (IF_ANY_BIT, 0, 1, WRITING),
                    notify,
                    allow,
                ]
            steps += [(IF_EQUAL, 0, len(then), number), *then]
    return b"".join(struct.pack("HBBI", *step) for step in (*steps, allow))


class Call(NamedTuple):
    ticket: int
    thread: int
    name: str
    arguments: tuple[int, ...]

    def _memory(self, address: int, size: int) -> bytes:
        memory = os.open(f"/proc/{self.thread}/mem", os.O_RDONLY)
        try:
            return os.pread(memory, size, address)
        finally:
            os.close(memory)

    def paths(self) -> list[str]:
        """Those that it changes, absolute."""
        if self.name == "openat2" and not struct.unpack("Q", self._memory(self.arguments[2], 8))[0] & WRITING:
            return []
        found = []
        for folder_at, name_at in CALLS[self.name].paths:
            path = os.fsdecode(self._memory(self.arguments[name_at], LONGEST_PATH).partition(b"\0")[0])
            if not os.path.isabs(path):
                folder = (
                    CURRENT_FOLDER if folder_at is None else ctypes.c_int(self.arguments[folder_at]).value
                )
                path = os.path.join(self._link("cwd" if folder == CURRENT_FOLDER else f"fd/{folder}"), path)
            found.append(path.rstrip(os.sep) or os.sep)
        return found

    def signal(self) -> tuple[int, int]:
        """The target of `kill`, and the signal's number."""
        return ctypes.c_int(self.arguments[0]).value, ctypes.c_int(self.arguments[1]).value

    def _link(self, name: str) -> str:
        return os.readlink(f"/proc/{self.thread}/{name}")

    def address(self) -> Any:
        """What it connects to, as `socket` writes it. None for UDP, where connecting sends nothing."""
        descriptor, pointer, size = self.arguments[:3]
        raw = self._memory(pointer, min(size & 0xFFFF, 128))
        family = int.from_bytes(raw[:2], sys.byteorder)
        if family == socket.AF_UNIX:
            name = os.fsdecode(raw[2:])
            return name if name[:1] == "\0" else os.path.join(self._link("cwd"), name.partition("\0")[0])
        packed = {socket.AF_INET: raw[4:8], socket.AF_INET6: raw[8:24]}.get(socket.AddressFamily(family))
        protocol = os.getxattr(f"/proc/{self.thread}/fd/{descriptor & 0xFFFFFFFF}", "system.sockprotoname")
        if not packed or b"TCP" not in protocol:
            return None
        return socket.inet_ntop(family, packed), int.from_bytes(raw[2:4], "big")


class Listener:
    def __init__(self, descriptor: int, column: int) -> None:
        self.descriptor = descriptor
        self._names = {kind.numbers[column]: name for name, kind in CALLS.items()}

    def receive(self) -> Call | None:
        """None if the caller was interrupted meanwhile."""
        notice = bytearray(NOTICE.size)
        try:
            fcntl.ioctl(self.descriptor, RECEIVE, notice)
        except OSError:
            return None
        ticket, thread, _, number, _, _, *arguments = NOTICE.unpack(notice)
        return Call(ticket, thread, self._names[number], tuple(arguments))

    def answer(self, call: Call, error: int) -> None:
        """With no error, the call goes on."""
        with contextlib.suppress(OSError):
            fcntl.ioctl(self.descriptor, SEND, RESPONSE.pack(call.ticket, 0, -error, 0 if error else GO_ON))


def hold_calls() -> Listener | None:
    """For this thread and all the processes that it starts. None where the system cannot."""
    system = os.uname()
    version = tuple(map(int, re.findall(r"\d+", system.release)[:2]))
    if system.sysname != "Linux" or system.machine not in MACHINES or sys.maxsize < 1 << 32:
        return None
    if version < OLDEST_KERNEL or not _can_read_children():
        return None
    column, machine, seccomp = MACHINES[system.machine]
    program = _program(column, machine)
    steps = ctypes.create_string_buffer(program)
    header = struct.pack("HP", len(program) // 8, ctypes.addressof(steps))
    # Where it can, it leaves setuid programs working, and lets no signal interrupt a call that is held.
    for gives_up_privileges in (False, True):
        if gives_up_privileges:
            libc("prctl", NO_NEW_PRIVILEGES, 1, 0, 0, 0)
        for flags in (ONLY_KILLABLE, 0):
            descriptor = libc("syscall", seccomp, SET_FILTER, NEW_LISTENER | KEEP_SPECULATION | flags, header)
            if descriptor >= 0:
                with contextlib.suppress(OSError):
                    fcntl.ioctl(descriptor, SET_FLAGS, SAME_CORE)
                return Listener(descriptor, column)
    return None


def adopt_orphans() -> None:
    """So that a server that a test starts stays a descendant, also if it detaches itself."""
    if sys.platform == "linux":
        libc("prctl", CHILD_SUBREAPER, 1, 0, 0, 0)
