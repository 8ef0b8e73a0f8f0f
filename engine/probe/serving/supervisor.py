"""Outlives the probe: makes its private copy, watches its system calls, and ends all that it started."""

from __future__ import annotations

import contextlib
import json
import os
import select
import signal
import subprocess
import sys
import threading
import time
from typing import IO

from ..channel import Channel
from ..guarding import journal, processes, shield, syscalls, watch
from ..guarding.territory import Territory
from ..protocol import WIND_DOWN_SECONDS, Settings
from .pool import WIND_DOWN

# -c puts the working directory first on the path, as `python -m pytest` does.
START = "import sys; sys.path.append(sys.argv[1] + '/probe'); import whyred_probe.main as m; m.main()"
STOPPING = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
POLL_MILLISECONDS = 50
LOG_TAIL = 3000


def command(scratch: str, incoming: int, outgoing: int, *rest: str) -> list[str]:
    return [sys.executable, "-c", START, scratch, str(incoming), str(outgoing), *rest]


def _environment(scratch: str) -> dict[str, str]:
    return {
        "PYTHONHASHSEED": "0",
        **os.environ,
        "PYTHONDONTWRITEBYTECODE": "1",
        "TMPDIR": os.path.join(scratch, "tmp"),
        "HYPOTHESIS_STORAGE_DIRECTORY": os.path.join(scratch, "own", "hypothesis"),
        # Otherwise `git status` rewrites the checkout's index.
        "GIT_OPTIONAL_LOCKS": "0",
    }


class Supervisor:
    def __init__(self, scratch: str) -> None:
        self._scratch = scratch
        with open(f"{scratch}/settings.json", encoding="utf-8") as file:
            given: Settings = json.load(file)
            self._settings: Settings = {
                **given,
                "checkout": os.path.realpath(os.getcwd()),
                "supervisor": os.getpid(),
                "shielded": "",
            }
        self._territory = Territory(scratch, self._settings)
        self._channel = Channel(os.dup(0), os.dup(1))
        self._listener: syscalls.Listener | None = None
        self._probe: subprocess.Popen[bytes] | None = None
        self._signalled: set[tuple[int, int]] = set()
        self._stopped = False
        self._poll = select.poll()

    def stop(self, number: int, frame: object) -> None:
        """Only noted: an exception here could leave a held call without its answer."""
        self._stopped = True

    def run(self) -> None:
        for folder in ("tmp", "own", "jobs", "journals"):
            os.mkdir(os.path.join(self._scratch, folder))
        self._territory.found()
        tree = self._territory.tree(0)
        tree.build()
        if self._stopped:
            return
        if self._settings["kernel"] and shield.raise_over(tree.original, self._scratch):
            self._settings["shielded"] = tree.original
        syscalls.adopt_orphans()
        with (
            open(f"{self._scratch}/pytest.log", "a+b") as log,
            open(f"{self._scratch}/settings.json", "w", encoding="utf-8") as settings,
            open(os.devnull, "rb") as nothing,
        ):
            # The kernel's filter clings to a thread, and this one has to stay free to answer.
            starter = threading.Thread(target=self._start, args=(settings, nothing, log))
            starter.start()
            starter.join()
            if self._probe and (code := self._serve(self._probe)) is not None:
                log.seek(max(0, log.seek(0, os.SEEK_END) - LOG_TAIL))
                output = log.read().decode(errors="replace").replace(tree.folder, "")
                with contextlib.suppress(OSError):
                    self._channel.send({"exited": code, "output": output})

    def _start(self, settings: IO[str], nothing: IO[bytes], log: IO[bytes]) -> None:
        self._listener = syscalls.hold_calls() if self._settings["kernel"] else None
        self._settings["watched"] = bool(self._listener)
        json.dump(self._settings, settings)
        settings.flush()
        self._probe = subprocess.Popen(
            command(self._scratch, self._channel.incoming, self._channel.outgoing),
            cwd=self._settings["checkout"],
            env=_environment(self._scratch),
            stdin=nothing,
            stdout=log,
            stderr=log,
            pass_fds=(self._channel.incoming, self._channel.outgoing),
            start_new_session=True,
        )

    def _serve(self, probe: subprocess.Popen[bytes]) -> int | None:
        """The probe's exit code, or None if the engine has gone or asks to stop."""
        if self._listener:
            self._poll.register(self._listener.descriptor, select.POLLIN)
        # With no events asked for, only the engine's end shows.
        self._poll.register(self._channel.incoming, 0)
        while not self._stopped and probe.returncode is None:
            self._answer_calls()
        return probe.returncode

    def _answer_calls(self) -> None:
        for descriptor, events in self._poll.poll(POLL_MILLISECONDS):
            if self._listener and descriptor == self._listener.descriptor and events & select.POLLIN:
                if call := self._listener.receive():
                    self._listener.answer(call, self._answer(call))
            else:
                self._poll.unregister(descriptor)
                self._stopped |= descriptor == self._channel.incoming
        with contextlib.suppress(ChildProcessError):
            while (ended := os.waitpid(-1, os.WNOHANG))[0]:
                if self._probe and ended[0] == self._probe.pid:
                    self._probe.returncode = os.waitstatus_to_exitcode(ended[1])

    def _answer(self, call: syscalls.Call) -> int:
        if call.name == "kill" and self._probe:
            return watch.answer_signal(call, self._territory, self._probe.pid, self._signalled)
        return watch.answer(call, self._territory)

    def _wind_down(self, probe: subprocess.Popen[bytes]) -> None:
        """Tests that use state outside get to run their tear-down, as they would on Ctrl-C."""
        probe.kill()
        deadline = time.monotonic() + WIND_DOWN_SECONDS
        with contextlib.suppress(OSError):
            os.killpg(probe.pid, WIND_DOWN)
            while time.monotonic() < deadline:
                self._answer_calls()
                os.killpg(probe.pid, 0)

    def clean_up(self) -> None:
        if self._probe:
            if self._territory.mark():
                self._wind_down(self._probe)
            with contextlib.suppress(OSError):
                os.killpg(self._probe.pid, signal.SIGKILL)
            for pid in processes.descendants(os.getpid()):
                with contextlib.suppress(OSError):
                    os.kill(pid, signal.SIGKILL)
                    os.waitpid(pid, 0)
            self._probe.wait()
            self._territory.remove_made(but=set())
        if self._settings["shielded"]:
            shield.lower(self._settings["shielded"])


def supervise(scratch: str) -> int:
    try:
        supervisor = Supervisor(scratch)
        for number in STOPPING:
            signal.signal(number, supervisor.stop)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOPPING)
        try:
            supervisor.run()
        finally:
            supervisor.clean_up()
    finally:
        journal.remove_tree(scratch)
    return 0
