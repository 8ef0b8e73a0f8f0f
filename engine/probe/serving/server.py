"""Answers the engine's requests, once the tests are collected."""

from __future__ import annotations

import contextlib
import gc
import json
import os
import signal
import socket
from typing import NamedTuple

from ..channel import Channel, decode
from ..protocol import FreshJob, Parking, Questions, Reply, Request, Setup, Station
from ..tracing.spectra import import_coverage
from . import pool, supervisor
from .answers import UNREADABLE, Answers
from .runner import Runner

MOST_STATIONS = 8
STATION_MEMORY = 150 << 20


class _Station(NamedTuple):
    """A test that has been run part of the way, and forks from there."""

    pid: int
    name: str
    channel: Channel
    memory: int


class Server:
    def __init__(self, channel: Channel, runner: Runner) -> None:
        self._channel = channel
        self._runner = runner
        self._answers: Questions = Answers(runner)
        self._stations: dict[str, _Station | None] = {}

    def serve(self) -> None:
        # Frozen objects are left alone by the collector, so that forks copy fewer pages.
        gc.freeze()
        while line := self._channel.receive_line():
            request: Request = decode(line)
            if "ask" not in request:
                self._channel.send_line(self._run(request, line))
                continue
            try:
                reply: Reply = {"answer": getattr(self._answers, request["ask"])(*request["about"])}
            except UNREADABLE as error:
                reply = {"problem": str(error)}
            self._channel.send(reply)

    def _run(self, batch: Request, line: bytes) -> bytes:
        self._runner.territory.set_rules(batch["permitted"])
        if "cover" in batch["common"]:
            # Once, here, and not in every fork.
            import_coverage(self._runner.scratch)
        # So is the parsing of a test's file, for its variants.
        for file in {
            case["rewrite"][0] for job in batch["jobs"] for case in job["cases"] if "rewrite" in case
        }:
            with contextlib.suppress(*UNREADABLE):
                self._runner.project.tree(file)
        wanted = batch.get("station")
        if wanted and (station := self._station(wanted, batch["seconds"])):
            with contextlib.suppress(OSError):
                station.channel.send_line(line)
                if reply := station.channel.receive_line():
                    return reply
            self._close(wanted["key"])
        result = pool.run(batch, self._runner.territory)
        if isinstance(result, bytes):
            return result
        self._let_go()
        if batch["fresh"]:
            self._start_afresh(result, batch.get("setup"))
        return self._runner.perform(result)

    def _let_go(self) -> None:
        """In a fork: close the server's own lines."""
        self._channel.close()
        for station in filter(None, self._stations.values()):
            station.channel.close()

    def _start_afresh(self, assignment: pool.Assignment, setup: Setup | None) -> None:
        """Replace this fork by a new interpreter, for tests that need what a fork loses."""
        path = f"{self._runner.scratch}/jobs/{assignment.name}/job.json"
        with open(path, "w", encoding="ascii") as file:
            json.dump(FreshJob(job=assignment.job, name=assignment.name, setup=setup), file)
        os.set_inheritable(assignment.channel.outgoing, True)
        command = supervisor.command(self._runner.scratch, -1, assignment.channel.outgoing, path)
        os.chdir(self._runner.project.root)
        os.execv(command[0], command)

    def _station(self, wanted: Station, seconds: float) -> _Station | None:
        key, job = wanted["key"], wanted["job"]
        if key in self._stations:
            self._stations[key] = self._stations.pop(key)
            return self._stations[key]
        live = {key: station for key, station in self._stations.items() if station}
        while len(live) >= MOST_STATIONS or sum(station.memory for station in live.values()) > STATION_MEMORY:
            oldest = next(iter(live))
            self._close(oldest)
            del live[oldest]
        ours, theirs = (end.detach() for end in socket.socketpair())
        name = pool.new_folder(self._runner.scratch)
        pid = pool.fork(job)
        if pid == 0:
            os.close(ours)
            self._let_go()
            self._runner.perform(pool.Assignment(job, name, Channel(-1, -1)), Channel(theirs, theirs))
        os.close(theirs)
        channel = Channel(ours, ours)
        line = channel.receive_line() if pool.is_readable(ours, seconds) else b""
        reply: Parking = decode(line) if line else {}
        self._stations[key] = _Station(pid, name, channel, reply.get("memory", 0))
        if not reply.get("parked"):
            self._close(key)
            self._stations[key] = None
        return self._stations[key]

    def _close(self, key: str) -> None:
        station = self._stations.pop(key)
        if station:
            station.channel.close()
            os.kill(station.pid, signal.SIGKILL)
            os.waitpid(station.pid, 0)
            pool.clean_up(self._runner.scratch, station.name)
