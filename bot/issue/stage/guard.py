"""Keeps a report's code from acting beyond its folder."""

from __future__ import annotations

import os
import sys
import types
from typing import Any

# Audit events by which code acts beyond its process. The kinds are those of --allow.
KINDS = ("commands", "services", "files")
STARTING = (
    "subprocess.Popen",
    "os.system",
    "os.exec",
    "os.posix_spawn",
    "os.spawn",
    "os.kill",
    "webbrowser.",
)
CONNECTING = ("socket.connect", "socket.bind", "socket.send", "socket.getaddrinfo", "socket.gethostby")
CHANGING = {
    *("os.remove", "os.rename", "os.rmdir", "os.mkdir", "os.chmod", "os.chown", "os.link", "os.symlink"),
    *("os.truncate", "os.utime", "shutil.rmtree", "sqlite3.connect"),
}


class Guard:
    """An audit hook. It stops accidents and plain mischief, but not code that sets out to get round it."""

    def __init__(self, refused: list[str]) -> None:
        self.refused, self.folder = refused, os.path.realpath(os.getcwd())
        self.seen: dict[str, Any] = {}
        sys.addaudithook(self.hear)

    def hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        kind = (
            "commands" if event.startswith(STARTING) else "services" if event.startswith(CONNECTING) else ""
        )
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR | os.O_CREAT)
        if writes or event in CHANGING:
            paths = [
                each
                for each in arguments[: 1 if writes else 2]
                if isinstance(each, (str, bytes, os.PathLike))
            ]
            real = {os.path.realpath(os.fsdecode(each)) for each in paths if each != ":memory:"} - {
                os.devnull
            }
            inside = {each for each in real if f"{each}{os.sep}".startswith(self.folder + os.sep)}
            self.seen["writes"] = self.seen.get("writes") or bool(inside)
            kind = "files" if real - inside else ""
        if kind in self.refused and not is_importing(self.folder):
            self.seen["refused"] = kind
            raise PermissionError(event)


def is_importing(folder: str) -> bool:
    """What a module does on import is not the report's doing, unless the report wrote it into `folder`."""
    frame: types.FrameType | None = sys._getframe(1)
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        file = frame.f_code.co_filename
        if file == "<report>" or (file[:1] != "<" and os.path.abspath(file).startswith(folder + os.sep)):
            return False
        frame = frame.f_back
    return bool(frame)
