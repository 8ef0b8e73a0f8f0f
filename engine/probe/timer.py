"""Stops a test that does not end, and finds the frame that it is stuck in."""

from __future__ import annotations

import signal
import time
from types import FrameType

# Bound now, because tests freeze time.
wall_clock, _cpu_clock = time.perf_counter, time.process_time
SAMPLES = 16
# On a busy machine a working test gets this many times its limit, so that load changes no outcome.
PATIENCE = 5


class Hang(BaseException):
    def __init__(self, seconds: float, stack: list[tuple[FrameType, int]]) -> None:
        super().__init__(f"did not finish within {seconds:.3g} s")
        self.stack = stack


class Timer:
    def start(self, limit: float, patient: bool) -> None:
        self._limit = limit
        self._wall_limit = limit * (PATIENCE if patient else 1)
        self._started = (wall_clock(), _cpu_clock())
        self._first_sample: tuple[float, float] | None = None
        self._constant: list[tuple[FrameType, int]] | None = None
        signal.signal(signal.SIGALRM, self._sample)
        signal.setitimer(signal.ITIMER_REAL, limit / 2, limit / 2 / SAMPLES)

    def stop(self) -> None:
        signal.setitimer(signal.ITIMER_REAL, 0)
        self._constant = None

    def _sample(self, number: int, frame: FrameType | None) -> None:
        stack = []
        while frame:
            stack.append((frame, frame.f_lineno))
            frame = frame.f_back
        stack.reverse()
        # Frames that every sample shares have not returned: the deepest of them is the stuck one.
        earlier = self._constant or stack
        self._constant = [now for now, before in zip(stack, earlier) if now[0] is before[0]]
        wall, cpu = wall_clock() - self._started[0], _cpu_clock() - self._started[1]
        self._first_sample = first = self._first_sample or (wall, cpu)
        blocked = wall >= self._limit and cpu - first[1] < (wall - first[0]) / 25
        if blocked or cpu >= self._limit or wall >= self._wall_limit:
            # Leave time to unwind, and strike again if the test swallows this.
            signal.setitimer(signal.ITIMER_REAL, 0.5, 0.5)
            raise Hang(self._limit, self._constant)
