"""Tells what an installer is at, from its output."""

import re
from collections.abc import Callable
from dataclasses import dataclass

# Of pip, uv, Poetry and apt. Only a package's name is passed on: the rest of a line may hold a password.
_ACTIVITY = re.compile(
    rb"(?m)^[ \t-]*(Collecting|Downloading|Building(?: wheel for)?|Installing|Setting up)"
    rb" ([A-Za-z][\w.-]{0,40}?)(?:[ =<>!~\[]|-\d|:a|$)"
)


@dataclass
class InstallProgress:
    step: str
    progress: Callable[[str], None]
    _rest: bytes = b""

    def __call__(self, output: bytes) -> None:
        lines, _, rest = (self._rest + output).rpartition(b"\n")
        self._rest = rest[:200]
        for activity, name in _ACTIVITY.findall(lines)[-1:]:
            what = "the collected packages" if name == b"collected" else name.decode()
            self.progress(f"{self.step}: {activity.decode().lower()} {what}")
