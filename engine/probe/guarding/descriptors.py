"""What this process is connected to or holds open for writing, whichever library opened it."""

from __future__ import annotations

import _socket
import contextlib
import fcntl
import os
import shutil
import stat
import sys
from collections.abc import Collection, Iterator
from typing import Any

from . import services

# Bound now, because tests patch the modules.
_listdir, _fstat, _stat, _dup, _close, _bare_socket = (
    os.listdir,
    os.fstat,
    os.stat,
    os.dup,
    os.close,
    _socket.socket,
)


def open_files() -> set[tuple[int, int]]:
    """Each descriptor with its inode, since a number is soon used again."""
    found = set()
    for descriptor in map(int, _listdir("/dev/fd")):
        with contextlib.suppress(OSError):
            found.add((descriptor, _fstat(descriptor).st_ino))
    return found


def open_descriptors(since: Collection[tuple[int, int]] = ()) -> set[int]:
    return {each[0] for each in open_files() if each not in since}


def lowest_free() -> int:
    """Changes when something is opened, and costs far less than a listing."""
    _close(descriptor := _dup(0))
    return descriptor


def path_of(descriptor: int) -> str:
    if sys.platform == "darwin":
        return os.fsdecode(fcntl.fcntl(descriptor, fcntl.F_GETPATH, bytes(1024)).rstrip(b"\0"))
    return os.readlink(f"/proc/self/fd/{descriptor}")


def is_socket(descriptor: int) -> bool:
    return stat.S_ISSOCK(_fstat(descriptor).st_mode)


def written_files(descriptors: set[int]) -> Iterator[str]:
    for descriptor in descriptors:
        with contextlib.suppress(OSError):
            if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY:
                path = path_of(descriptor)
                # Pipes, sockets and deleted files have no path that leads to them.
                if os.path.samestat(_stat(path), _fstat(descriptor)):
                    yield path


def _ends(descriptors: set[int]) -> Iterator[tuple[Any, Any]]:
    """Each socket's own address and its peer's, if it has one."""
    for descriptor in descriptors:
        with contextlib.suppress(OSError):
            if is_socket(descriptor):
                blocks = os.get_blocking(descriptor)
                borrowed, peer = _bare_socket(fileno=descriptor), None
                try:
                    own = borrowed.getsockname()
                    with contextlib.suppress(OSError):
                        peer = borrowed.getpeername()
                finally:
                    borrowed.detach()
                    # With a default timeout, Python has just switched that.
                    os.set_blocking(descriptor, blocks)
                yield own, peer


def is_served_here(address: Any) -> bool:
    """Whether one of this process's own sockets has the address."""
    for own, _ in _ends(open_descriptors()):
        if isinstance(own, tuple) and isinstance(address, tuple):
            if own[1] == address[1] and services.is_this_machine(address[0]):
                return True
        elif own and services.name_of(own) == services.name_of(address):
            return True
    return False


def peers(descriptors: set[int]) -> list[Any]:
    """The addresses of other processes that these are connected to."""
    found = (peer for _, peer in _ends(descriptors) if peer)
    return [peer for peer in found if not services.is_lookup(peer) and not is_served_here(peer)]


def _version(path: str) -> object:
    try:
        status = _stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class HeldFiles:
    """Files of the private copy that were opened on import. Forks write to them with no event to tell."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[str, object]] = {}

    def keep(self, path: str, folder: str) -> None:
        if os.path.isfile(path) and path not in self._kept:
            copy = shutil.copy2(path, os.path.join(folder, f"held-{len(self._kept)}"))
            self._kept[path] = copy, _version(path)

    def __contains__(self, path: str) -> bool:
        return path in self._kept

    def changed(self) -> list[str]:
        return [path for path, (_, version) in self._kept.items() if _version(path) != version]

    def restore(self) -> None:
        """In place, since the descriptors lead to these very files."""
        for path in self.changed():
            copy = self._kept[path][0]
            with contextlib.suppress(OSError):
                with (
                    open(copy, "rb") as source,
                    open(os.open(path, os.O_WRONLY | os.O_NOFOLLOW), "wb") as target,
                ):
                    shutil.copyfileobj(source, target)
                    target.truncate()
                shutil.copystat(copy, path)


held_files = HeldFiles()
