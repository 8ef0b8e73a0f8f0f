"""An audit hook between the code under test and the world.

Unchanged tests may do as they like: their effects are recorded, and writes to the checkout are
undone afterwards. An experiment may repeat those effects and no others.
"""

from __future__ import annotations

import os
import re
import sys
import threading
from typing import Any, Callable

from .journal import Journal
from .tree import is_within

WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND
# For each event, the positions of (path, dir_fd) for every path that it changes.
PATH_EVENTS: dict[str, tuple[tuple[int, int | None], ...]] = {
    "open": ((0, None),),
    "os.chmod": ((0, 2),),
    "os.chown": ((0, 3),),
    "os.link": ((0, 2), (1, 3)),
    "os.mkdir": ((0, 2),),
    "os.remove": ((0, 1),),
    "os.rename": ((0, 2), (1, 3)),
    "os.rmdir": ((0, 1),),
    "os.symlink": ((1, 2),),
    "os.truncate": ((0, None),),
    "os.utime": ((0, 3),),
    "sqlite3.connect": ((0, None),),
}
FOLLOW_LINKS = {"open", "os.chmod", "os.chown", "os.truncate", "os.utime", "sqlite3.connect"}
COMMAND_EVENTS = {"subprocess.Popen": 1, "os.system": 0, "os.exec": 1, "os.posix_spawn": 1, "os.spawn": 2}
PROCESS_EVENTS = {"os.fork", "os.forkpty", "os.kill", "os.killpg"}
SOCKET_EVENTS = {"socket.connect", "socket.bind", "socket.sendto", "socket.sendmsg"}
LOOKUP_EVENTS = {"socket.getaddrinfo", "socket.gethostbyname"}
WATCHED = frozenset([*PATH_EVENTS, *COMMAND_EVENTS, *PROCESS_EVENTS, *SOCKET_EVENTS, *LOOKUP_EVENTS])
HARMLESS_PATHS = {"/dev/null", "/dev/tty", "/dev/zero"}


def _folder_of(descriptor: int) -> str:
    if sys.platform == "darwin":
        import fcntl

        return os.fsdecode(fcntl.fcntl(descriptor, fcntl.F_GETPATH, bytes(1024)).rstrip(b"\0"))
    return os.readlink(f"/proc/self/fd/{descriptor}")


def _changed_paths(event: str, arguments: tuple[Any, ...]) -> list[str]:
    paths = []
    for position, folder_position in PATH_EVENTS[event]:
        if isinstance(arguments[position], int):
            continue
        path = os.fsdecode(arguments[position])
        if event == "sqlite3.connect":
            if not path or ":memory:" in path or "mode=memory" in path:
                continue
            path = re.sub(r"^file:|\?.*", "", path)
        descriptor = None if folder_position is None else arguments[folder_position]
        if descriptor is not None and descriptor >= 0:
            path = os.path.join(_folder_of(descriptor), path)
        folder, name = os.path.split(os.path.abspath(path))
        path = (
            os.path.realpath(path) if event in FOLLOW_LINKS else os.path.join(os.path.realpath(folder), name)
        )
        if not (event == "os.mkdir" and os.path.isdir(path)):
            paths.append(path)
    return paths


class Guard:
    def __init__(self, scratch: str, root: str) -> None:
        self._scratch = scratch
        self._protected = [root, os.path.realpath(sys.prefix)]
        self._journal = Journal(os.path.join(scratch, "journals", f"collection-{os.getpid()}"))
        self._free = [scratch]
        self._allowed: frozenset[str] | None = None
        self._refuse: Callable[[str], None] = print
        self._busy: set[int] = set()
        self._listening = False
        self.effects: set[str] = set()
        self.enabled = True

        def hook(event: str, arguments: tuple[Any, ...]) -> None:
            if event in WATCHED and self.enabled and (event != "open" or arguments[2] & WRITING):
                self._on_event(event, arguments)

        sys.addaudithook(hook)

    def start(self, name: str, allowed: list[str] | None, refuse: Callable[[str], None]) -> None:
        """Guard the job `name`. With `allowed`, any other effect is handed to `refuse`."""
        self._journal = Journal(os.path.join(self._scratch, "journals", name))
        self._free = [os.path.join(self._scratch, "jobs", name), os.path.join(self._scratch, "own")]
        self._allowed = None if allowed is None else frozenset(allowed)
        self._refuse = refuse
        self.effects = set()
        self.enabled = True

    def _on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        thread = threading.get_ident()
        if thread in self._busy:
            return
        self._busy.add(thread)
        try:
            if event in PATH_EVENTS:
                for path in _changed_paths(event, arguments):
                    self._on_write(path, event)
            elif event in COMMAND_EVENTS:
                self._permit("run " + self._general(repr(arguments[COMMAND_EVENTS[event]])))
            elif event in PROCESS_EVENTS:
                self._permit(event)
            elif event in LOOKUP_EVENTS:
                self._permit(f"look up {arguments[0]}")
            elif arguments[1] is not None:
                self._on_socket(event, arguments[1])
        finally:
            self._busy.discard(thread)

    def _general(self, text: str) -> str:
        """`text` without the temporary names that differ from run to run."""
        return re.sub(re.escape(self._scratch) + r"[^\s'\"]*", "<scratch>", text)

    def _on_socket(self, event: str, address: Any) -> None:
        if not isinstance(address, tuple):
            self._permit("socket " + self._general(str(address)))
        elif event == "socket.bind":
            self._listening = True
            self._permit(f"listen on {address[0]}")
        else:
            # A test's own server has another port each time.
            own = self._listening and address[0] in ("127.0.0.1", "::1", "localhost")
            self._permit(f"connect to {address[0]}" + ("" if own else f":{address[1]}"))

    def _on_write(self, path: str, event: str) -> None:
        if path in HARMLESS_PATHS or path.startswith("/proc/") or any(is_within(path, f) for f in self._free):
            return
        ours = is_within(path, self._scratch)
        if ours and "__pycache__" in path:
            return
        if ours:
            # A folder that other runs see too; noting it makes them take turns.
            self.effects.add("write <scratch>")
        elif self._allowed is None:
            self.effects.update((f"write {path}", f"create in {os.path.dirname(path)}"))
        elif f"write {path}" not in self._allowed and not self._may_create(path):
            self._refuse(f"write {path}")
        if ours or self._allowed is not None or any(is_within(path, folder) for folder in self._protected):
            (self._journal.keep_tree if event == "os.rename" else self._journal.keep)(path)

    def _may_create(self, path: str) -> bool:
        """Tests make files with random names, so new ones are let into the folders they write in."""
        folder = os.path.dirname(path)
        made = f"made {path}"
        open_to_us = f"create in {folder}" in (self._allowed or ()) or f"made {folder}" in self.effects
        if open_to_us and not os.path.lexists(path):
            self.effects.add(made)
        return made in self.effects

    def _permit(self, effect: str) -> None:
        if self._allowed is None:
            self.effects.add(effect)
        elif effect not in self._allowed:
            self._refuse(effect)
