"""Answers the engine's requests, once the tests are collected."""

from __future__ import annotations

import contextlib
import gc
import json
import os
import signal
import socket
import sys
from typing import NamedTuple

from . import items, pool, supervisor
from .channel import Channel, Message, decode
from .project import parse, portable
from .runner import Runner
from .spectra import import_coverage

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
        self._stations: dict[str, _Station | None] = {}

    def serve(self) -> None:
        # Frozen objects are left alone by the collector, so that forks copy fewer pages.
        gc.freeze()
        while line := self._channel.receive_line():
            request = decode(line)
            if request["do"] == "run":
                self._channel.send_line(self._run(request, line))
                continue
            try:
                reply = getattr(self, f"_{request['do']}")(request)
            except (OSError, SyntaxError, LookupError, ValueError, RecursionError) as error:
                reply = {"problem": str(error)}
            self._channel.send(reply)

    def _source(self, request: Message) -> Message:
        return {"text": self._runner.project.text(request["file"])}

    def _parse(self, request: Message) -> Message:
        return {"tree": portable(parse(request["text"]))}

    def _learn(self, request: Message) -> Message:
        project = self._runner.project
        project.learn(request["loaded"])
        return {}

    def _layout(self, request: Message) -> Message:
        """The installed files that differ from the checkout's, and which of `files` belong to the tests."""
        project = self._runner.project
        project.loaded()
        return {"stale": sorted(project.stale), "tests": list(filter(project.is_test, request["files"]))}

    def _mentions(self, request: Message) -> Message:
        """The project's imported files, without the tests, that hold the text."""
        project = self._runner.project
        files = (name for name in project.loaded() if not project.is_test(name))
        return {"files": sorted(name for name in files if request["text"] in project.text(name))}

    def _packages(self, request: Message) -> Message:
        """For each of these that is installed, its version and whether the tests have imported it yet."""
        import importlib.metadata

        found = {}
        for name in request["names"]:
            with contextlib.suppress(importlib.metadata.PackageNotFoundError):
                package = importlib.metadata.distribution(name)
                modules = {file.parts[0].partition(".")[0] for file in package.files or ()}
                found[name] = [package.version, not modules.isdisjoint(sys.modules)]
        return {"packages": found}

    def _tests(self, request: Message) -> Message:
        chosen = [self._runner.items[test] for test in request["tests"]]
        return {"tests": [items.outline(item, self._runner.project) for item in chosen]}

    def _prepare(self, request: Message) -> Message:
        self._runner.prepare(request)
        return {}

    def _run(self, batch: Message, line: bytes) -> bytes:
        self._runner.territory.set_rules(batch["permitted"])
        if "cover" in batch["common"]:
            # Once, here, and not in every fork.
            import_coverage(self._runner.scratch)
        station = self._station(batch) if batch.get("station") else None
        if station:
            with contextlib.suppress(OSError):
                station.channel.send_line(line)
                if reply := station.channel.receive_line():
                    return reply
            self._close(batch["station"]["key"])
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

    def _start_afresh(self, assignment: pool.Assignment, setup: Message | None) -> None:
        """Replace this fork by a new interpreter, for tests that need what a fork loses."""
        path = f"{self._runner.scratch}/jobs/{assignment.name}/job.json"
        with open(path, "w", encoding="ascii") as file:
            json.dump({"job": assignment.job, "name": assignment.name, "setup": setup}, file)
        os.set_inheritable(assignment.channel.outgoing, True)
        command = supervisor.command(self._runner.scratch, -1, assignment.channel.outgoing, path)
        os.chdir(self._runner.project.root)
        os.execv(command[0], command)

    def _station(self, batch: Message) -> _Station | None:
        key = batch["station"]["key"]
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
        job = batch["station"]["job"]
        pid = pool.fork(job)
        if pid == 0:
            os.close(ours)
            self._let_go()
            self._runner.perform(pool.Assignment(job, name, Channel(-1, -1)), Channel(theirs, theirs))
        os.close(theirs)
        channel = Channel(ours, ours)
        reply = (channel.receive() if pool.is_readable(ours, batch["seconds"]) else None) or {}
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
