"""Keeps the memory of a job's process within bounds."""

from __future__ import annotations

import contextlib
import gc
import resource

GARBAGE = 64 << 20


def _data_size() -> int:
    """The process's private memory in bytes, or 0 where the system does not say."""
    try:
        with open("/proc/self/statm", "rb") as statm:
            return int(statm.read().split()[5]) * resource.getpagesize()
    except OSError:
        return 0


class Memory:
    def __init__(self, extra: int) -> None:
        """From now on, the process may grow by `extra` bytes."""
        self._at_first = self._when_collected = _data_size()
        if self._at_first:
            with contextlib.suppress(OSError, ValueError):
                hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
                resource.setrlimit(resource.RLIMIT_DATA, (self._at_first + extra, hard))

    def growth(self) -> int:
        return _data_size() - self._at_first

    def free_after_an_error(self) -> None:
        """An error and its frames form a cycle, which keeps the test's data until a collection."""
        if _data_size() > self._when_collected + GARBAGE:
            gc.collect()
            self._when_collected = _data_size()
