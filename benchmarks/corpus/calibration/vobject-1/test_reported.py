import vobject


def test_calendar_from_the_observatory():
    calendar = vobject.readOne(
        "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nBEGIN:VEVENT\r\nUID:42\r\nSUMMARY:Clock watch\r\n"
        "DTSTART:20161231T230000Z\r\nDTEND:20161231T235960Z\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n"
    )
    assert calendar.vevent.dtend.value.strftime("%Y-%m-%d %H:%M") == "2016-12-31 23:59"
