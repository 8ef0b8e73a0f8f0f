from datetime import timedelta

from icalendar import Alarm, vDuration


def test_alarm_is_written_the_same_way_twice():
    alarm = Alarm()
    alarm["trigger"] = vDuration(timedelta(minutes=-15))
    first = alarm.to_ical()
    assert alarm.to_ical() == first
