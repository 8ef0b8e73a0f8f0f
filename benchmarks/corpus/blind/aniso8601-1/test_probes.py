from datetime import datetime, timedelta

import aniso8601
import pytest


@pytest.mark.parametrize("date, days", [("", 0), ("3D", 3)])
@pytest.mark.parametrize(
    "time, seconds",
    [
        ("1H1S", 3601),
        ("10H59S", 36059),
        ("0H7S", 7),
        ("1H0.5S", 3600.5),
        ("4H", 14400),
        ("45S", 45),
        ("9M", 540),
        ("2H0M45S", 7245),
        ("1H30M", 5400),
        ("2M5S", 125),
        ("1.5H", 5400),
    ],
)
def test_duration(date, days, time, seconds):
    assert aniso8601.parse_duration(f"P{date}T{time}") == timedelta(days=days, seconds=seconds)


@pytest.mark.parametrize("duration, seconds", [("PT3H20S", 10820), ("PT3H20M", 12000), ("P1W", 604800)])
def test_interval(duration, seconds):
    start, end = aniso8601.parse_interval(f"2020-05-01T08:00:00/{duration}")
    assert (start, end - start) == (datetime(2020, 5, 1, 8), timedelta(seconds=seconds))
