"""An audit hook between the code under test and the world.

Unchanged tests may do as they like, and their effects are recorded. An experiment may repeat those effects
and no others. On state that outlives the run, the territory has the last word.
"""

from __future__ import annotations

import contextlib
import os
import re
import shlex
import socket
import sys
import threading
from collections.abc import Iterator
from types import FrameType
from typing import Any, Callable, NoReturn

from ..mirroring.copying import is_within
from ..mirroring.tree import at_work
from ..protocol import LISTEN, Result
from . import descriptors, processes, services
from .journal import Journal
from .syscalls import WRITING
from .territory import Territory, Touch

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
# These need a real folder, where the copy may have a stand-in.
FOLDER_EVENTS = {"os.chdir", "shutil.rmtree"}
COMMAND_EVENTS = {"subprocess.Popen": 1, "os.system": 0, "os.exec": 1, "os.posix_spawn": 1, "os.spawn": 2}
SIGNAL_EVENTS = {"os.kill", "os.killpg"}
FORK_EVENTS = {"os.fork", "os.forkpty"}
SOCKET_EVENTS = {"socket.connect", "socket.bind", "socket.sendto", "socket.sendmsg"}
LOOKUP_EVENTS = {"socket.getaddrinfo", "socket.gethostbyname"}
WATCHED = frozenset().union(
    PATH_EVENTS, FOLDER_EVENTS, COMMAND_EVENTS, SIGNAL_EVENTS, FORK_EVENTS, SOCKET_EVENTS, LOOKUP_EVENTS
)
SHARED_WRITE = "write <scratch>"
"""Other runs see the file too; noting that makes them take turns."""
MOST_TOUCHES = 50

Refuse = Callable[[Result], NoReturn]


def _changed_paths(event: str, arguments: tuple[Any, ...]) -> list[str]:
    paths = []
    for position, folder_position in PATH_EVENTS[event]:
        if isinstance(arguments[position], int):
            continue
        path = os.fsdecode(arguments[position])
        if event == "sqlite3.connect":
            if not path or re.search(r":memory:|[?&]mode=(memory|ro)\b", path):
                continue
            path = re.sub(r"^file:|\?.*", "", path)
        descriptor = None if folder_position is None else arguments[folder_position]
        if descriptor is not None and descriptor >= 0:
            path = os.path.join(descriptors.path_of(descriptor), path)
        path = os.path.abspath(path)
        is_idle = (
            os.path.isdir(path) if event == "os.mkdir" else event == "os.remove" and not os.path.lexists(path)
        )
        paths += [] if is_idle else [path]
    return paths


def _words(command: Any) -> list[str]:
    parts = [command] if isinstance(command, (str, bytes, os.PathLike)) else list(command or ())
    words = [os.fsdecode(part) for part in parts]
    if len(words) == 1 or (words[1:2] == ["-c"] and words[0].endswith("sh")):
        try:
            return shlex.split(words[-1])
        except ValueError:
            pass
    return words


class Guard:
    def __init__(self, territory: Territory, name: str, refuse: Refuse) -> None:
        """It starts by guarding the imports of the job `name`. With no name, what they write stays."""
        self._territory, self._scratch = territory, territory.scratch
        self._inherited = descriptors.open_files()
        self._busy: set[int] = set()
        self.start(name, None, refuse)

        def hook(event: str, arguments: tuple[Any, ...]) -> None:
            if event in WATCHED and self.enabled and (event != "open" or arguments[2] & WRITING):
                self._alone(self._on_event, event, arguments)

        sys.addaudithook(hook)

    def start(self, name: str, allowed: list[str] | None, refuse: Refuse) -> None:
        """Guard the job `name`. With `allowed`, any other effect is handed to `refuse`."""
        self._journal = Journal(os.path.join(self._scratch, "journals", name)) if name else None
        self._free = [os.path.join(self._scratch, "jobs", name or "none"), os.path.join(self._scratch, "own")]
        self._allowed = None if allowed is None else frozenset(allowed)
        self._refuse = refuse
        self._mark = self._territory.mark()
        self.effects: set[str] = set()
        self.enabled = True

    def _alone(self, action: Callable[..., None], *arguments: object) -> None:
        """What the guard itself does is no event."""
        thread = threading.get_ident()
        if thread not in self._busy and thread not in at_work:
            self._busy.add(thread)
            try:
                action(*arguments)
            finally:
                self._busy.discard(thread)

    def touches(self) -> list[tuple[str, str]]:
        """The state outside that was used since this was last asked. A refusal by the kernel ends the job."""
        if not self._territory.is_watched:
            self._look_at_descriptors()
        if descriptors.held_files.changed():
            self.effects.add(SHARED_WRITE)
        touches, self._mark = self._territory.touches_since(self._mark)
        for touch in touches:
            if touch.refused and os.getpid() in touch.by:
                self._refused(touch)
        return list(dict.fromkeys((each.kind, each.name) for each in touches if not each.refused))[
            :MOST_TOUCHES
        ]

    def held_open(self) -> tuple[list[str], list[Any]]:
        """The files that the project holds open for writing, and the addresses that it is connected to."""
        opened = descriptors.open_descriptors(since=self._inherited)
        return list(descriptors.written_files(opened)), descriptors.peers(opened)

    @contextlib.contextmanager
    def closely(self) -> Iterator[None]:
        """Without the kernel's watch, this is how to see a connection that C code opens and closes again."""
        lowest = descriptors.lowest_free()

        def look(frame: FrameType, event: str, callee: object) -> None:
            nonlocal lowest
            if lowest != (lowest := descriptors.lowest_free()):
                self._look_at_descriptors()
            # multiprocessing starts its interpreters with no audit event.
            if event == "c_call" and frame.f_code.co_name == "spawnv_passfds":
                self._alone(self._touch, "commands", "python")

        sys.setprofile(None if self._territory.is_watched else look)
        try:
            yield
        finally:
            sys.setprofile(None)

    def _look_at_descriptors(self) -> None:
        def look() -> None:
            files, peers = self.held_open()
            for path in files:
                if self._territory.standing(path) == "outside":
                    self._touch("files", path)
            for address in peers:
                self._touch("services", services.name_of(address))

        self._alone(look)

    def _on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in PATH_EVENTS:
            for path in _changed_paths(event, arguments):
                self._on_write(path, event)
        elif event in FOLDER_EVENTS:
            if not isinstance(arguments[0], int):
                self._territory.own(os.path.abspath(os.fsdecode(arguments[0])))
        elif event in COMMAND_EVENTS:
            self._on_command(
                arguments[COMMAND_EVENTS[event]], arguments[2] if event == "subprocess.Popen" else None
            )
        elif event in SIGNAL_EVENTS:
            self._on_signal(event, arguments[0])
        elif event in FORK_EVENTS:
            self._permit(event)
        elif event in LOOKUP_EVENTS:
            self._permit(f"look up {arguments[0]}")
        elif arguments[1] is not None:
            self._on_socket(event, arguments[0], arguments[1])

    def _general(self, text: str) -> str:
        """`text` without the temporary names that differ from run to run."""
        return re.sub(re.escape(self._scratch) + r"[^\s'\"]*", "<scratch>", text)

    def _on_command(self, command: Any, folder: Any) -> None:
        self._permit("run " + self._general(repr(command)))
        folder = os.path.abspath(os.fsdecode(folder or "."))
        self._territory.own(folder)
        if not self._territory.is_watched:
            # Nothing will tell what it does, so all that it names may be written to.
            program, *given = _words(command) or [""]
            self._touch("commands", os.path.basename(program))
            for word in given:
                if "\0" not in word:
                    self._territory.own(os.path.normpath(os.path.join(folder, word.lstrip(">"))))

    def _on_signal(self, event: str, pid: int) -> None:
        self._permit(event)
        if self._allowed is not None and not _is_ours(pid):
            self._refuse({"abandoned": f"signal to process {pid}"})

    def _on_socket(self, event: str, sender: socket.socket, address: Any) -> None:
        if event == "socket.bind":
            self._permit(LISTEN)
            return
        is_watched = (
            self._territory.is_watched and event == "socket.connect" and sender.type == socket.SOCK_STREAM
        )
        if not (is_watched or services.is_lookup(address) or descriptors.is_served_here(address)):
            self._touch("services", services.name_of(address))
        self._permit("connect")

    def _on_write(self, path: str, event: str) -> None:
        standing, real = self._territory.before_writing(path, event in FOLLOW_LINKS)
        if standing == "outside":
            self._touch("files", real)
        elif standing == "private" and not any(is_within(real, each) for each in self._free):
            # In the copy, a stray write could spoil the experiment that runs beside this one.
            is_temporary = not real.startswith(f"{self._scratch}/tree-")
            (self.effects.add if is_temporary else self._permit)(SHARED_WRITE)
            if self._journal and is_within(real, self._scratch) and real not in descriptors.held_files:
                (self._journal.keep_tree if event == "os.rename" else self._journal.keep)(real)

    def _touch(self, kind: str, name: str) -> None:
        if not self._territory.touch(kind, name, [os.getpid()]):
            self._refused(Touch(kind, name))

    def _refused(self, touch: Touch) -> None:
        self._refuse({"abandoned": f"use of {touch.name}", "refused": [touch.kind, touch.name]})

    def _permit(self, effect: str) -> None:
        if self._allowed is None:
            self.effects.add(effect)
        elif effect not in self._allowed:
            self._refuse({"abandoned": effect})


def _is_ours(pid: int) -> bool:
    try:
        return pid > 0 and (os.getsid(pid) == os.getsid(0) or os.getpid() in processes.lineage(pid))
    except OSError:
        # It has ended, so the signal reaches nobody.
        return True
