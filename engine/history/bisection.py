"""Searches a line of commits for the one at which a test's outcome changes."""

from collections.abc import Callable, Iterable
from typing import Literal

Verdict = Literal["like today", "otherwise", "unknown"]
Judge = Callable[[int], Verdict]
"""By a commit's distance from today's."""

# Each step back is this many times as long as the last. Old regressions are rarer than new ones.
STRIDE = 4
# So many neighbours stand in for a commit at which the test cannot run.
MOST_STAND_INS = 4


def strides(count: int) -> list[int]:
    """Distances at which to look first, among so many commits."""
    powers = (STRIDE**exponent for exponent in range(count.bit_length()))
    return sorted({min(each, count - 1) for each in powers} | {count - 1}) if count > 1 else []


def step_back(distances: Iterable[int], judge: Judge) -> tuple[int, int] | None:
    """Where the test was last seen to go as today, and where otherwise."""
    near, unknown = 0, list[int]()
    for distance in distances:
        verdict = judge(distance)
        if verdict == "otherwise":
            return near, distance
        if verdict == "like today":
            near, unknown = distance, []
        elif len(unknown := [*unknown, distance]) == 2:
            break
    # Further back the test cannot run, as before its feature was there. It may have worked in between.
    far = unknown[0] if unknown else near
    while far - near > 1:
        verdict = judge(middle := (near + far) // 2)
        if verdict == "otherwise":
            return near, middle
        near, far = (middle, far) if verdict == "like today" else (near, middle)
    return None


def boundary(near: int, far: int, judge: Judge) -> int | None:
    """The oldest commit that goes as today does, if its parent was seen to go otherwise."""
    while far - near > 1:
        around = sorted(range(near + 1, far), key=lambda each: abs(2 * each - near - far))
        known = ((each, judge(each)) for each in around[: 1 + MOST_STAND_INS])
        if not (found := next((each for each in known if each[1] != "unknown"), None)):
            return None
        near, far = (found[0], far) if found[1] == "like today" else (near, found[0])
    return near
