import bracex
import pytest


@pytest.mark.parametrize(
    "pattern, limit",
    [
        ("x{,a}", 1),
        ("x{a,}", 1),
        ("x{a,,b}", 2),
        ("x{,,,}", 3),
        ("x{,a}{,b}{,c}", 7),
        ("{1..5}{,s}", 9),
        ("x{a,b{,c}}", 2),
        ("x{a,b,}{c,d}", 4),
        ("x{a,b}", 1),
        ("x{a,,b}", 1),
        ("{1..5}{,s}", 4),
        ("x{a,b,}{c,d}", 3),
        ("{a..z}", 25),
        ("x{a,b{c,d}}", 2),
    ],
)
def test_over_the_limit(pattern, limit):
    with pytest.raises(bracex.ExpansionLimitException):
        bracex.expand(pattern, limit=limit)


@pytest.mark.parametrize(
    "pattern, limit, count",
    [
        ("x{,a}", 2, 2),
        ("x{a,,b}", 3, 3),
        ("x{,a}{,b}{,c}", 8, 8),
        ("{1..5}{,s}", 100, 10),
        ("x{,a}{,b}", 0, 4),
        ("x{a,b}{c,d}", 4, 4),
        ("plain", 1, 1),
    ],
)
def test_within_the_limit(pattern, limit, count):
    assert len(bracex.expand(pattern, limit=limit)) == count
