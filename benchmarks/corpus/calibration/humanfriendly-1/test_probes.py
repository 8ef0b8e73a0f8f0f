import pytest
from humanfriendly import format_number


@pytest.mark.parametrize(
    "number",
    [
        -100,
        -999,
        -123.25,
        -100000,
        -654321.5,
        -123456789,
        -999999999999,
        -500.5,
        -1,
        -99,
        -0.5,
        -1000,
        -12345.75,
        -1234567,
        -99999,
        0,
        100,
        123456,
        999.5,
        1234,
    ],
)
def test_thousands(number):
    assert format_number(number) == f"{number:,}"
