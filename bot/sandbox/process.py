"""A process in a container, with its standard streams."""

import queue
import secrets
import socket
import struct
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import cast

from docker.errors import DockerException
from docker.models.containers import Container

from whyred.bot.sandbox.containers import docker_errors

Watch = Callable[[bytes], None] | None
"""Is shown the output as it comes."""
_STDOUT = 1
_FRAME_HEADER = struct.Struct(">BxxxL")
_ERROR_TAIL = 8192
# Past this many frames of 32 KiB the writer waits, as it would on a pipe.
_BUFFERED_FRAMES = 1024

# The SDK's HTTP client reads ahead, and would swallow output that came with the response's headers.
# So nothing starts until a line arrives.
_WAIT_THEN_RUN = 'read -r _ && exec "$@"'

# Docker cannot signal an exec. Its processes are known by a variable that they inherit, or by
# sharing a session with one that has it. Several rounds catch those that were forking meanwhile.
_KILL_MARKED = """
import os, sys
mark, sessions = sys.argv[1].encode(), set()
for _ in range(4):
    for pid in map(int, filter(str.isdigit, os.listdir("/proc"))):
        try:
            with open("/proc/%d/environ" % pid, "rb") as file:
                if mark in file.read():
                    sessions.add(os.getsid(pid))
            if os.getsid(pid) in sessions:
                os.kill(pid, 9)
        except OSError:
            pass
"""


class ContainerProcess:
    """Implements the engine's `Connection` over `docker exec`."""

    def __init__(
        self, container: Container, command: Sequence[str], env: Mapping[str, str], python: str = "python"
    ) -> None:
        assert container.client is not None
        self._api = container.client.api
        self._container = container
        self._python = python
        self._mark = secrets.token_hex(8)
        self._id = self._api.exec_create(
            container.id,
            ["sh", "-c", _WAIT_THEN_RUN, "sh", *command],
            stdin=True,
            environment={**env, "WHYRED_PROCESS": self._mark},
        )["Id"]
        self._response = self._api.exec_start(self._id, socket=True)
        self._socket = cast(socket.socket, getattr(self._response, "_sock", None) or self._response)
        self._socket.settimeout(None)
        self._output: queue.Queue[bytes] = queue.Queue(_BUFFERED_FRAMES)
        self._errors = b""
        self._ended = self._drained = self._closed = False
        threading.Thread(target=self._read_frames, daemon=True).start()
        with suppress(OSError):  # it could not start, and `errors` or its output say why
            self.send(b"\n")

    def send(self, data: bytes) -> None:
        if self._ended or self._closed:
            raise BrokenPipeError("the process in the sandbox has ended")
        self._socket.sendall(data)

    def receive(self, timeout: float) -> bytes | None:
        if self._drained or self._closed:
            return b""
        try:
            data = self._output.get(timeout=min(max(timeout, 0), threading.TIMEOUT_MAX))
        except queue.Empty:
            return None
        self._drained = not data
        return data

    def errors(self) -> str:
        return self._errors.decode(errors="replace")

    def finish(self, seconds: float, watch: Watch = None) -> tuple[int | None, str]:
        """Its exit code, or None if it outlasts `seconds`, and the end of its output."""
        deadline, output = time.monotonic() + seconds, b""
        while (left := deadline - time.monotonic()) > 0:
            data = self.receive(left)
            if data and watch:
                watch(data)
            output = (output + (data or b""))[-_ERROR_TAIL:]
            if data == b"":
                state = self._api.exec_inspect(self._id)
                if not state["Running"]:
                    return state["ExitCode"], output.decode(errors="replace")
                time.sleep(0.05)
        return None, output.decode(errors="replace")

    def close(self) -> None:
        if self._closed:
            return
        self.disconnect()
        # If this fails, the container has gone, or will take the processes with it.
        with suppress(DockerException, OSError):
            self._container.exec_run([self._python, "-I", "-S", "-c", _KILL_MARKED, self._mark])

    def disconnect(self) -> None:
        self._closed = True
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        with suppress(queue.Empty):  # frees the reader, if it waits for room
            while True:
                self._output.get_nowait()
        # The SDK keeps its HTTP response on the socket. Closed first, it closes the socket cleanly.
        getattr(self._response, "_response", self._response).close()
        self._socket.close()

    def _read_frames(self) -> None:
        with suppress(OSError, EOFError):
            while not self._closed:
                stream, size = _FRAME_HEADER.unpack(self._read_exactly(_FRAME_HEADER.size))
                data = self._read_exactly(size)
                if stream != _STDOUT:
                    self._errors = (self._errors + data)[-_ERROR_TAIL:]
                elif data:
                    self._output.put(data)
        self._ended = True
        self._output.put(b"")

    def _read_exactly(self, size: int) -> bytes:
        data = b""
        while len(data) < size:
            piece = self._socket.recv(size - len(data))
            if not piece:
                raise EOFError
            data += piece
        return data


def run_shell(
    container: Container, script: str, env: Mapping[str, str], seconds: float, watch: Watch = None
) -> tuple[int | None, str]:
    with docker_errors("run a command in the sandbox", "Check that the image has `sh` and `sleep`."):
        process = ContainerProcess(container, ["sh", "-ec", f"exec </dev/null 2>&1\n{script}"], env)
        try:
            return process.finish(seconds, watch)
        finally:
            process.disconnect()
