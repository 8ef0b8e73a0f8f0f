"""Notices what importing the project leaves behind: threads, connections, open files and processes."""

from __future__ import annotations

import os
import threading
from collections.abc import Generator
from typing import Any

import pytest

from ..guarding import descriptors, processes, services
from ..guarding.guard import Guard
from ..guarding.territory import Territory
from ..protocol import LeftByImports


def _sockets() -> set[int]:
    return set(filter(descriptors.is_socket, descriptors.open_descriptors()))


class ImportEffects:
    def __init__(self) -> None:
        self._threads: set[threading.Thread] = set()
        self._sockets: set[int] = set()

    def _watch(self) -> Generator[None, Any, None]:
        threads, sockets = set(threading.enumerate()), _sockets()
        yield
        self._threads |= set(threading.enumerate()) - threads
        self._sockets |= _sockets() - sockets

    @pytest.hookimpl(hookwrapper=True)
    def pytest_load_initial_conftests(self) -> Generator[None, Any, None]:
        yield from self._watch()

    @pytest.hookimpl(hookwrapper=True)
    def pytest_collection(self) -> Generator[None, Any, None]:
        yield from self._watch()

    def findings(self, guard: Guard, territory: Territory, supervisor: int) -> LeftByImports:
        """A fork breaks `threads` and `sockets`. Through what is `held`, any test can reach outside."""
        threads = any(thread.is_alive() for thread in self._threads)
        sockets = bool(self._sockets & _sockets())
        touches = guard.touches()
        files, peers = guard.held_open()
        held = [("files", path) for path in files if territory.standing(path) == "outside"]
        for path in files:
            if path.startswith(f"{territory.scratch}/"):
                descriptors.held_files.keep(path, f"{territory.scratch}/own")
        if not territory.is_watched:
            held += [("services", services.name_of(each)) for each in peers]
        # These may hold what was opened, or be imported again for every run.
        if touches and (threads or sockets or peers or _has_helpers(supervisor)):
            held += touches
        return {"threads": threads, "sockets": sockets, "touches": touches, "held": held}


def _has_helpers(supervisor: int) -> bool:
    running = processes.descendants(supervisor)
    return running != [os.getpid()]
