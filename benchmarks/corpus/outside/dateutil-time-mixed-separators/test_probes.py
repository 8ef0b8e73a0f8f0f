from datetime import time

import pytest
from dateutil.parser import isoparse, isoparser


@pytest.mark.parametrize(
    "text",
    [
        "08:1530",
        "00:0000",
        "23:5959",
        "08:1530.25",
        "08:1530,5",
        "08:1530Z",
        "08:1530+02:00",
        "17:4501-0500",
        "0815:30",
        "0815:30Z",
        "08:15:30:00",
        "08:61:00",
        "8",
    ],
)
def test_malformed_time_is_rejected(text):
    with pytest.raises(ValueError):
        isoparser().parse_isotime(text)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("08", time(8)),
        ("0815", time(8, 15)),
        ("08:15", time(8, 15)),
        ("08:15Z", time(8, 15)),
        ("08:15+0200", time(8, 15)),
        ("08:15-02", time(8, 15)),
        ("081530", time(8, 15, 30)),
        ("08:15:30", time(8, 15, 30)),
        ("081530.25", time(8, 15, 30, 250000)),
        ("23:59:59,5", time(23, 59, 59, 500000)),
        ("174501-05:00", time(17, 45, 1)),
    ],
)
def test_valid_time_is_parsed(text, expected):
    assert isoparse(f"2019-11-02T{text}").time() == expected
