"""JSON messages over a pair of file descriptors, one a line."""

from __future__ import annotations

import json
import os
from typing import Any

from .protocol import PREFIX, Collection, Notice, Parking, Reply, Request, Result

# Bound now, because tests patch the modules.
_dumps, _loads, _read, _write = json.JSONEncoder(separators=(",", ":")).encode, json.loads, os.read, os.write


def decode(line: bytes) -> Any:
    return _loads(line[len(PREFIX) :])


class Channel:
    def __init__(self, incoming: int, outgoing: int) -> None:
        self.incoming = incoming
        self.outgoing = outgoing

    def send(self, message: Result | Reply | Collection | Notice | Parking) -> None:
        self.send_line(PREFIX + _dumps(message).encode() + b"\n")

    def send_line(self, line: bytes) -> None:
        rest = memoryview(line)
        while rest:
            rest = rest[_write(self.outgoing, rest) :]

    def receive_line(self) -> bytes:
        """The next line, or b"" at the end. The other side sends one and then waits for the answer."""
        parts: list[bytes] = []
        while not parts or not parts[-1].endswith(b"\n"):
            parts.append(_read(self.incoming, 1 << 16))
            if not parts[-1]:
                return b""
        return b"".join(parts)

    def receive(self) -> Request | None:
        line = self.receive_line()
        return decode(line) if line else None

    def close(self) -> None:
        for descriptor in {self.incoming, self.outgoing} - {-1}:
            os.close(descriptor)
