"""Decides where jobs fork from. A station is a test that has run part of the way and waits there."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from typing import Literal, NamedTuple

from whyred.engine.lab.habits import Habits
from whyred.engine.lab.setups import Setup, encode_case
from whyred.engine.probe import protocol
from whyred.engine.runs import Case, Job, Line

# Below these, starting a station costs more than it saves.
STATION_JOBS = 6
STATION_SECONDS = 0.05


class Station(NamedTuple):
    park: Literal["hook", "call"]
    """At the first hook that the test reaches, or with its fixtures ready."""
    case: Case
    shape: int | None
    """The instrumented code that it runs on the way there."""


def _station_for(job: Job, setup: Setup | None, habits: Habits, sharing: int) -> Station | None:
    """`sharing` is the number of jobs that could use a station at the hook with this one."""
    test = job.case.test
    if habits.touch_the_world([test]):
        return None
    many_quick = job.change and sharing >= STATION_JOBS and habits.seconds.get(test, 0.0) <= STATION_SECONDS
    slow_body = habits.body_seconds.get(test, 0.0) > STATION_SECONDS
    if setup and (many_quick or (slow_body and (sharing or not job.case.rewrite))):
        return Station("hook", job.case, setup.shape)
    in_fixtures = habits.fixture_lines.get(test)
    # Fixtures that run none of the setup's lines need not be run again for it.
    needs_setup = setup and (
        in_fixtures is None or any(Line(*at[:2]) in in_fixtures for at in setup.locations)
    )
    return Station(
        "call", Case(test, example=job.case.example), setup.shape if setup and needs_setup else None
    )


def after_control(
    control: protocol.Case, manner: protocol.Job, setup: Setup | None, fails_if_caught: str
) -> protocol.Station:
    """For lots. Their first control is run once, in the `manner` of the first of them."""
    job: protocol.Job = {**manner, "park": "control", "cases": [control], "fails_if_caught": fails_if_caught}
    return {"key": repr((control, setup and setup.shape, fails_if_caught)), "job": {**job, "look": None}}


def by_station(
    jobs: list[Job], setup: Setup | None, habits: Habits, started: Container[str]
) -> Iterator[tuple[protocol.Station | None, list[Job]]]:
    """The jobs in groups, each with the station that the probe is to fork them from, if any.

    `started` has the keys of the stations so far.
    """
    per_case = Counter(job.case for job in jobs)
    groups = defaultdict(list)
    for job in jobs:
        sharing = per_case[job.case] if len(per_case) == 1 or job.change else 0
        groups[_station_for(job, setup, habits, sharing)].append(job)
    loose = []
    for station, group in groups.items():
        test = group[0].case.test
        # Stations start one after another, while jobs without one run side by side.
        is_one_off = station and station.case.rewrite and len(groups) > len(group) == 1
        is_slow = habits.seconds.get(test, 0.0) > STATION_SECONDS
        if (
            station
            and (len(group) >= STATION_JOBS or is_slow)
            and (not is_one_off or repr(station) in started)
        ):
            parking: protocol.Job = {
                "park": station.park,
                "cases": [encode_case(station.case)],
                "shape": station.shape,
            }
            yield {"key": repr(station), "job": {**parking, **habits.confinement([test])}}, group
        else:
            loose += group
    if loose:
        yield None, loose
