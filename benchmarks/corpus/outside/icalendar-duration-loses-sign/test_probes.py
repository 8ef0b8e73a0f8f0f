from datetime import timedelta

import pytest
from icalendar import vDuration

SECONDS = [-1, -59, -3600, -5400, -86400, -90061, -1209600, 0, 1, 59, 900, 3600, 86400, 90061, 1209600]


@pytest.mark.parametrize("seconds", SECONDS)
def test_second_serialisation_round_trips(seconds):
    duration = vDuration(timedelta(seconds=seconds))
    duration.to_ical()
    assert vDuration.from_ical(duration.to_ical().decode()) == timedelta(seconds=seconds)


@pytest.mark.parametrize("hours", [-49, -24, -2, 0, 2, 24, 49])
def test_serialising_keeps_the_value(hours):
    duration = vDuration(timedelta(hours=hours))
    duration.to_ical()
    assert duration.td == timedelta(hours=hours)
