import pytest
import vobject


@pytest.mark.parametrize("field", ["DTSTART", "CREATED"])
@pytest.mark.parametrize(
    "stamp, expected",
    [
        ("19970630T235960Z", "23:59:59"),
        ("20150701T015960", "01:59:59"),
        ("20120701T052960", "05:29:59"),
        ("20081231T235960Z", "23:59:59"),
        ("19970630T235959Z", "23:59:59"),
        ("20150701T000000", "00:00:00"),
        ("19600606T060606Z", "06:06:06"),
        ("20161231T235900Z", "23:59:00"),
        ("20240229T121630", "12:16:30"),
    ],
)
def test_time_is_read(field, stamp, expected):
    text = f"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nBEGIN:VEVENT\r\nUID:1\r\n{field}:{stamp}\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n"
    assert vobject.readOne(text).vevent.getChildValue(field.lower()).strftime("%H:%M:%S") == expected
