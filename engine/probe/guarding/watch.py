"""The supervisor's answer to each system call that the kernel holds: those of C code and commands too."""

from __future__ import annotations

import errno
import os

from . import processes, services
from .syscalls import CALLS, Call
from .territory import Territory

GO_ON = 0
# On a path that exists, these fail and change nothing.
MAKING = ("mkdir", "mkdirat", "mknodat", "symlink", "symlinkat")
REMOVING = ("unlink", "unlinkat", "rmdir")


def answer_signal(call: Call, territory: Territory, probe: int, signalled: set[tuple[int, int]]) -> int:
    """An experiment that changes a process id must not hit a bystander, or with -1 the whole machine.

    `signalled` grows by what the unchanged tests send, which experiments may repeat.
    """
    target, number = call.signal()
    if (
        not number
        or (target, number) in signalled
        or processes.stays_within(target, call.thread, os.getpid(), probe)
    ):
        return GO_ON
    if territory.permits("commands", f"signal to process {target}"):
        signalled.add((target, number))
        return GO_ON
    return errno.EPERM


def answer(call: Call, territory: Territory) -> int:
    """The error with which the call is to fail, if any."""
    try:
        return _connection(call, territory) if call.name == "connect" else _write(call, territory)
    except (OSError, ValueError, OverflowError):
        # What cannot be read cannot be shown to be harmless.
        return GO_ON if territory.permits("files", "") else errno.EPERM


def _write(call: Call, territory: Territory) -> int:
    for path in call.paths():
        if call.name in (MAKING if os.path.lexists(path) else REMOVING):
            continue
        standing, real = territory.before_writing(path, CALLS[call.name].follows)
        if standing == "outside" and not territory.touch("files", real, processes.lineage(call.thread)):
            return errno.EPERM
    return GO_ON


def _connection(call: Call, territory: Territory) -> int:
    address = call.address()
    if address is None or services.is_lookup(address):
        return GO_ON
    is_a_file = isinstance(address, str) and os.path.isabs(address)
    if is_a_file and territory.standing(os.path.realpath(address)) == "private":
        return GO_ON
    owner, name = services.owner_of(address, os.getpid()), services.name_of(address)
    if owner == "nobody" and isinstance(address, tuple):
        # A packet filter may yet lead the port to a container.
        return GO_ON if territory.permits("services", name) else errno.ECONNREFUSED
    if owner == "foreign" and not territory.touch("services", name, processes.lineage(call.thread)):
        return errno.EPERM
    return GO_ON
