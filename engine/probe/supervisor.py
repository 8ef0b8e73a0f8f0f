"""Outlives the probe, to end its processes, undo its writes and remove its scratch space."""

from __future__ import annotations

import contextlib
import json
import os
import signal
import subprocess
import sys

from . import journal
from .channel import Channel

# -c puts the working directory first on the path, as `python -m pytest` does.
START = "import sys; sys.path.append(sys.argv[1] + '/probe'); import whyred_probe.main as m; m.main()"


def command(scratch: str, incoming: int, outgoing: int, *rest: str) -> list[str]:
    return [sys.executable, "-c", START, scratch, str(incoming), str(outgoing), *rest]


def _environment(scratch: str) -> dict[str, str]:
    return {
        "PYTHONHASHSEED": "0",
        **os.environ,
        "PYTHONDONTWRITEBYTECODE": "1",
        "TMPDIR": os.path.join(scratch, "tmp"),
        "HYPOTHESIS_STORAGE_DIRECTORY": os.path.join(scratch, "own", "hypothesis"),
    }


def _interrupt(number: int, frame: object) -> None:
    raise KeyboardInterrupt


def supervise(scratch: str) -> int:
    stopping = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
    log_path = os.path.join(scratch, "pytest.log")
    probe = None
    try:
        for number in stopping:
            signal.signal(number, _interrupt)
        with open(os.path.join(scratch, "settings.json"), "r+", encoding="utf-8") as file:
            # The engine may be on another machine, and does not know this path.
            settings = {**json.load(file), "checkout": os.path.realpath(os.getcwd())}
            file.seek(0)
            json.dump(settings, file)
        for folder in ("tmp", "own", "jobs", "journals"):
            os.mkdir(os.path.join(scratch, folder))
        incoming, outgoing = os.dup(0), os.dup(1)
        with open(log_path, "ab") as log:
            probe = subprocess.Popen(
                command(scratch, incoming, outgoing),
                env=_environment(scratch),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=(incoming, outgoing),
                start_new_session=True,
            )
        code = probe.wait()
        with open(log_path, "rb") as output, contextlib.suppress(OSError):
            output.seek(max(0, os.path.getsize(log_path) - 3000))
            Channel(incoming, outgoing).send(
                {"exited": code, "output": output.read().decode(errors="replace")}
            )
    except KeyboardInterrupt:
        pass
    finally:
        for number in stopping:
            signal.signal(number, signal.SIG_IGN)
        if probe:
            with contextlib.suppress(OSError):
                os.killpg(probe.pid, signal.SIGKILL)
            probe.wait()
        journal.undo_all(os.path.join(scratch, "journals"))
        journal.remove_tree(scratch)
    return 0
