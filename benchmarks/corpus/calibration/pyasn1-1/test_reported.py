from pyasn1.type.useful import GeneralizedTime


def test_timestamp_keeps_its_quarter_second():
    moment = GeneralizedTime("20240315093012.25Z").asDateTime
    assert moment.isoformat() == "2024-03-15T09:30:12.250000+00:00"
