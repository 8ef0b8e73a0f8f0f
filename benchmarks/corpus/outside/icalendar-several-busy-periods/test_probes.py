import pytest
from icalendar import FreeBusy

EARLY = "20210301T060000Z/PT45M"
NOON = "20210301T120000Z/20210301T133000Z"
LATE = "20210302T210000Z/P1D"


def read(*lines):
    return FreeBusy.from_ical("\r\n".join(["BEGIN:VFREEBUSY", *lines, "END:VFREEBUSY", ""]))


@pytest.mark.parametrize("name", ["FREEBUSY", "FREEBUSY;FBTYPE=FREE"])
@pytest.mark.parametrize(
    "lines",
    [
        [[EARLY, NOON]],
        [[NOON, LATE]],
        [[EARLY, NOON, LATE]],
        [[EARLY], [NOON, LATE]],
        [[LATE, LATE], [NOON]],
        [[EARLY]],
        [[NOON]],
        [[EARLY], [NOON]],
        [[EARLY], [NOON], [LATE]],
    ],
)
def test_every_period_is_read(lines, name):
    found = read(*(f"{name}:{','.join(periods)}" for periods in lines))["FREEBUSY"]
    assert (len(found) if isinstance(found, list) else 1) == sum(map(len, lines))


@pytest.mark.parametrize(
    "line",
    [
        "COMMENT:busy, sorry",
        "CATEGORIES:work,travel",
        "EXDATE:20210301T060000Z,20210302T060000Z",
        f"RDATE:{EARLY},{NOON}",
    ],
)
def test_other_properties_may_hold_commas(line):
    assert line.partition(":")[0] in read(line, f"FREEBUSY:{LATE}")
