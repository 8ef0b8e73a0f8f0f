"""Starts the project's interpreter on this machine."""

import contextlib
import os
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from whyred.engine.errors import WhyredError
from whyred.engine.lab.client import PYTHON_REMEDY
from whyred.engine.lab.installing import install_commands, installed, target_in
from whyred.engine.launcher import Installed, Wanted

VENV_FOLDERS = (".venv", "venv", "env", ".env")
CLEAN_UP_SECONDS = 5
# `Popen.wait` looks only every 50 ms.
POLL_SECONDS = 0.002


def find_python(root: Path) -> str:
    """The project's own virtual environment, else the active one, else the Python on the path."""
    homes = [root / name for name in VENV_FOLDERS]
    homes += [Path(os.environ[name]) for name in ("VIRTUAL_ENV", "CONDA_PREFIX") if os.environ.get(name)]
    top = next((folder for folder in (root, *root.parents) if (folder / ".git").exists()), root)
    # The members of a workspace share the environment at its top.
    homes += [folder / name for folder in root.parents if folder.is_relative_to(top) for name in VENV_FOLDERS]
    for home in homes:
        if (home / "bin" / "python").is_file():
            return str(home / "bin" / "python")
    return shutil.which("python") or shutil.which("python3") or sys.executable


def _without_the_token() -> dict[str, str]:
    return {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("INPUT_", "ACTIONS_")) and name != "GITHUB_TOKEN"
    }


class LocalConnection:
    def __init__(self, command: list[str], root: Path) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 - lives until close()
        try:
            self._process = subprocess.Popen(
                command,
                cwd=root,
                env=_without_the_token(),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                bufsize=0,
                start_new_session=True,
            )
        except OSError as error:
            self._errors.close()
            raise WhyredError(
                f"Cannot run {command[0]}: {error.strerror}.",
                PYTHON_REMEDY,
            ) from None
        assert self._process.stdin and self._process.stdout
        self._input, self._output = self._process.stdin, self._process.stdout

    def send(self, data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            rest = rest[os.write(self._input.fileno(), rest) :]

    def receive(self, timeout: float) -> bytes | None:
        ready, _, _ = select.select([self._output], [], [], timeout)
        return os.read(self._output.fileno(), 1 << 20) if ready else None

    def errors(self) -> str:
        size = self._errors.seek(0, os.SEEK_END)
        self._errors.seek(max(0, size - 2000))
        return self._errors.read().decode(errors="replace")

    def close(self) -> None:
        for number in (signal.SIGTERM, signal.SIGKILL):
            if self._process.poll() is None:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(self._process.pid, number)
                # This wakes it at once.
                self._input.close()
                deadline = time.monotonic() + CLEAN_UP_SECONDS
                while self._process.poll() is None and time.monotonic() < deadline:
                    time.sleep(POLL_SECONDS)
        for stream in (self._input, self._output, self._errors):
            stream.close()


class LocalLauncher:
    def __init__(self, root: Path, python: str | None) -> None:
        if not hasattr(os, "fork"):
            raise WhyredError(
                "Experiments need os.fork, which this system lacks.",
                "Run the tests in a container with --image python:3.13-slim, or use WSL.",
            )
        self._root = root
        self._scratch: list[str] = []
        self._python = python or find_python(root)
        if os.sep in self._python:
            # Not resolved: a virtual environment's interpreter is a link out of it.
            self._python = os.path.abspath(self._python)

    def start(self, arguments: Sequence[str]) -> LocalConnection:
        return LocalConnection([self._python, *arguments], self._root)

    def install(self, wanted: Wanted, with_dependencies: bool, seconds: float) -> Installed | None:
        self._scratch.append(scratch := tempfile.mkdtemp(prefix="whyred-"))
        target, deadline = target_in(scratch), time.monotonic() + seconds
        for command in install_commands(
            wanted, with_dependencies, target, self._python, sys.executable, "uv"
        ):
            with contextlib.suppress(OSError, subprocess.SubprocessError):
                subprocess.run(
                    command,
                    cwd=self._root,
                    env=_without_the_token(),
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=deadline - time.monotonic(),
                    check=True,
                )
                return installed(wanted, target, os.listdir(target))
        return None

    def close(self) -> None:
        for scratch in self._scratch:
            shutil.rmtree(scratch, ignore_errors=True)
