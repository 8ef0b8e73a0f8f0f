import pytest
from pyasn1.type.useful import GeneralizedTime


@pytest.mark.parametrize(
    "tail, microsecond",
    [
        (".5Z", 500000),
        (".05Z", 50000),
        (",7", 700000),
        (".99+0200", 990000),
        (".0005Z", 500),
        (".000123Z", 123),
        (".10", 100000),
        (",1-0500", 100000),
        ("Z", 0),
        ("", 0),
        (".500Z", 500000),
        (".005Z", 5000),
        (",123", 123000),
        (".999+0200", 999000),
        (".0Z", 0),
        (".00", 0),
        (".000000Z", 0),
        (".025Z", 25000),
    ],
)
def test_fraction(tail, microsecond):
    assert GeneralizedTime("20190801120102" + tail).asDateTime.microsecond == microsecond
