"""Who answers at an address: a server that the tests started, somebody else's, or nobody."""

from __future__ import annotations

import contextlib
import os
import re
import socket
import struct
from collections.abc import Iterator
from typing import Any, Literal

from . import processes

Owner = Literal["ours", "foreign", "nobody"]
DNS_PORT = 53
# From linux/netlink.h, linux/sock_diag.h and net/tcp_states.h.
SOCK_DIAG, BY_FAMILY, DUMP, LISTENING = 4, 20, 0x301, 10
# The C library asks these for the names of hosts and users. They keep nothing.
NAME_SERVICES = re.compile(
    r"(/var)?/run/(nscd|uuidd|systemd/(userdb|resolve)|avahi-daemon)/.*|/var/lib/sss/.*"
)

_ours: set[str] = set()
"""The listening sockets that were found in the run's processes, which is slow."""


def name_of(address: Any) -> str:
    if not isinstance(address, tuple):
        return os.fsdecode(address).replace("\0", "@")
    host = str(address[0]).removeprefix("::ffff:")
    return f"[{host}]:{address[1]}" if ":" in host else f"{host}:{address[1]}"


def is_lookup(address: Any) -> bool:
    return (
        address[1] == DNS_PORT
        if isinstance(address, tuple)
        else bool(NAME_SERVICES.fullmatch(name_of(address)))
    )


def is_this_machine(host: str) -> bool:
    try:
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_DGRAM) as trial:
            trial.bind((host, 0))
    except (OSError, TypeError):
        return False
    return True


def _table(name: str) -> list[list[str]]:
    with contextlib.suppress(OSError), open(f"/proc/net/{name}", errors="surrogateescape") as table:
        return [row.rstrip("\n").split(None, 7 if name == "unix" else -1) for row in list(table)[1:]]
    return []


def unix_sockets() -> list[tuple[str, str]]:
    """The name and inode of each that has a name."""
    return [(row[7], row[6]) for row in _table("unix") if len(row) > 7]


def _asked_of_the_kernel(family: int) -> Iterator[tuple[int, str]]:
    """The port and inode of each listening TCP socket."""
    request = struct.pack("BBxxI48x", family, socket.IPPROTO_TCP, 1 << LISTENING)
    with socket.socket(socket.AF_NETLINK, socket.SOCK_DGRAM, SOCK_DIAG) as kernel:
        kernel.send(struct.pack("IHH8x", 16 + len(request), BY_FAMILY, DUMP) + request)
        while data := kernel.recv(1 << 16):
            while data:
                size, kind, status = struct.unpack_from("IH10xi", data)
                if kind != BY_FAMILY:
                    if status:
                        raise OSError(-status, "sock_diag")
                    return
                yield int.from_bytes(data[20:22], "big"), str(struct.unpack_from("I", data, 84)[0])
                data = data[size:]


def _listening_on(port: int) -> set[str]:
    try:
        found = [*_asked_of_the_kernel(socket.AF_INET), *_asked_of_the_kernel(socket.AF_INET6)]
    except OSError:
        # These tables take some milliseconds to read.
        rows = (row for row in (*_table("tcp"), *_table("tcp6")) if int(row[3], 16) == LISTENING)
        found = [(int(row[1][-4:], 16), row[9]) for row in rows]
    return {inode for each, inode in found if each == port}


def owner_of(address: Any, supervisor: int) -> Owner:
    """For a TCP or Unix address, on Linux."""
    if isinstance(address, tuple):
        if not is_this_machine(address[0]):
            return "foreign"
        inodes = _listening_on(address[1])
    else:
        name = name_of(address)
        inodes = {inode for each, inode in unix_sockets() if each == name and inode != "0"}
        if not inodes and os.path.exists(name):
            return "foreign"
    if not inodes:
        return "nobody"
    if not inodes <= _ours:
        for pid in processes.descendants(supervisor):
            _ours.update(inodes & processes.sockets_of(pid))
    return "ours" if inodes <= _ours else "foreign"
