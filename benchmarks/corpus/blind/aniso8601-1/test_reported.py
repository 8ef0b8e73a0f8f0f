from datetime import timedelta

import aniso8601


def test_length_of_a_recording():
    assert aniso8601.parse_duration("PT2H45S") == timedelta(hours=2, seconds=45)
