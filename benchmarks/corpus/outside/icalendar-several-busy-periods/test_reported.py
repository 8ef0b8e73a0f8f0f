from icalendar import FreeBusy

REPLY = """BEGIN:VFREEBUSY
UID:room-4
FREEBUSY:20230904T080000Z/PT1H,20230904T130000Z/PT30M
END:VFREEBUSY
"""


def test_reply_with_two_meetings_on_one_line():
    assert [period.start.hour for period in FreeBusy.from_ical(REPLY)["FREEBUSY"]] == [8, 13]
