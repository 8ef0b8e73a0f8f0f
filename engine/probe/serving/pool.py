"""Runs a batch of jobs, each in a fork with a deadline, a folder and a journal of its own."""

from __future__ import annotations

import contextlib
import itertools
import os
import random
import select
import signal
import warnings
from typing import NamedTuple

from ..channel import Channel
from ..guarding import journal
from ..guarding.descriptors import held_files
from ..guarding.territory import Territory
from ..protocol import PREFIX, WIND_DOWN_SECONDS, Job, Request
from ..timer import PATIENCE, wall_clock

DONE = PREFIX + b'{"done":true}\n'
GRACE = 2.0
WIND_DOWN = signal.SIGURG
"""Asks a fork to tear its fixtures down and end. Other processes ignore it."""
LARGEST_OUTPUT = 48 << 20
_numbers = itertools.count()
# Bound now, because a parked test may have patched them.
_fork, _mkdir, _listdir, _read = os.fork, os.mkdir, os.listdir, os.read
_empty_folders: list[str] = []
_unreaped: list[int] = []


class Assignment(NamedTuple):
    """What a fork is to do."""

    job: Job
    name: str
    channel: Channel


def fork(job: Job) -> int:
    """Fork, keeping the state of `random`, which Python reseeds in a child."""
    state = random.getstate()
    # Python warns of a fork beside threads, and the project's filters may make that an error.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        pid = _fork()
    if pid == 0:
        _empty_folders.clear()
        _unreaped.clear()
        if not job.get("reseed"):
            random.setstate(state)
    return pid


def is_readable(descriptor: int, seconds: float) -> bool:
    poll = select.poll()
    poll.register(descriptor, select.POLLIN)
    return bool(poll.poll(max(0.0, seconds) * 1000))


def new_folder(scratch: str) -> str:
    if _empty_folders:
        return _empty_folders.pop()
    name = f"{os.getpid()}-{next(_numbers)}"
    _mkdir(f"{scratch}/jobs/{name}")
    return name


def clean_up(scratch: str, name: str) -> None:
    journal.undo(f"{scratch}/journals/{name}")
    held_files.restore()
    with contextlib.suppress(OSError):
        if not _listdir(f"{scratch}/jobs/{name}"):
            _empty_folders.append(name)
            return
    journal.remove_tree(f"{scratch}/jobs/{name}")


class _Worker:
    def __init__(self, index: int, pid: int, name: str, job: Job) -> None:
        self.index, self.pid, self.name = index, pid, name
        self.output = bytearray()
        # The fork's own timer comes first. This one is for a fork that no signal handler can stop.
        self._silence = (
            job["limit"] * (PATIENCE if job.get("patient") else 1) + GRACE + job.get("start_up", 0)
        )
        self.heard()

    def heard(self) -> None:
        self.deadline = wall_clock() + self._silence

    def wind_down(self, descriptor: int) -> None:
        """Its pipe is read to the end and no further heeded."""
        os.kill(self.pid, WIND_DOWN)
        end = wall_clock() + WIND_DOWN_SECONDS
        while (
            wall_clock() < end and is_readable(descriptor, end - wall_clock()) and _read(descriptor, 1 << 16)
        ):
            pass

    def finish(self, timed_out: bool) -> bytes:
        """Its messages as a JSON list. If it did not get to the end, the last one says why."""
        lines = bytes(self.output).split(b"\n")[:-1]
        messages = [line[len(PREFIX) :] for line in lines if line.startswith(PREFIX)]
        if self.output.endswith(DONE):
            messages.pop()
            _unreaped.append(self.pid)
        else:
            with contextlib.suppress(OSError):
                os.kill(self.pid, signal.SIGKILL)
            code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
            messages.append(b'{"killed":true}' if timed_out else b'{"died":%d}' % code)
        return b"[" + b",".join(messages) + b"]"


def _reap() -> None:
    for pid in list(_unreaped):
        with contextlib.suppress(ChildProcessError):
            if not os.waitpid(pid, os.WNOHANG)[0]:
                continue
        _unreaped.remove(pid)


def run(batch: Request, territory: Territory) -> bytes | Assignment:
    """In this process, the reply to the batch. In each fork, its assignment.

    Jobs that the batch's time did not reach are answered with no messages.
    """
    scratch, mark, made_before = territory.scratch, territory.mark(), territory.made()
    jobs: list[Job] = [{**batch["common"], **job} for job in batch["jobs"]]
    end = wall_clock() + batch["seconds"]
    results = [b"[]"] * len(jobs)
    waiting = list(enumerate(jobs))[::-1]
    running: dict[int, _Worker] = {}
    poll = select.poll()
    while running or (waiting and wall_clock() < end):
        while waiting and len(running) < batch["workers"] and wall_clock() < end:
            index, job = waiting.pop()
            name = new_folder(scratch)
            reading, writing = os.pipe()
            pid = fork(job)
            if pid == 0:
                for descriptor in (reading, *running):
                    os.close(descriptor)
                return Assignment(job, name, Channel(-1, writing))
            os.close(writing)
            running[reading] = _Worker(index, pid, name, job)
            poll.register(reading, select.POLLIN)
        next_deadline = min([end, *(worker.deadline for worker in running.values())])
        ready = dict(poll.poll(max(0.0, next_deadline - wall_clock()) * 1000))
        for descriptor, worker in list(running.items()):
            data = _read(descriptor, 1 << 16) if descriptor in ready else None
            if data:
                worker.output += data
                worker.heard()
            late = wall_clock() >= min(end, worker.deadline) or len(worker.output) > LARGEST_OUTPUT
            if late or data == b"" or worker.output.endswith(DONE):
                was_cut = wall_clock() >= end
                if late and territory.mark() != mark:
                    worker.wind_down(descriptor)
                result = worker.finish(timed_out=late)
                results[worker.index] = result.replace(b'{"killed"', b'{"cut"') if was_cut else result
                poll.unregister(descriptor)
                os.close(descriptor)
                del running[descriptor]
                clean_up(scratch, worker.name)
        _reap()
    territory.remove_made(but=made_before)
    return PREFIX + b'{"results":[' + b",".join(results) + b"]}\n"
