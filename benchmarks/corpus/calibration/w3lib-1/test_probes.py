import pytest
from w3lib.html import replace_entities


@pytest.mark.parametrize("form", ["&#{};", "&#x{:x};"])
@pytest.mark.parametrize(
    "number", [0x81, 0x110000, 99999999, 2**31 - 1, 2**31, 3 * 10**9, 2**32, 2**40, 10**30]
)
def test_illegal(number, form):
    assert replace_entities(f"a{form.format(number)}b") == "ab"


@pytest.mark.parametrize(
    "text, expected",
    [
        ("&#65;", "A"),
        ("&#x1F600;", "\U0001f600"),
        ("&#0000000000000066;", "B"),
        ("&#128;", "\u20ac"),
        ("&amp; 4915112345678", "& 4915112345678"),
        ("&#5000000000;", "&#5000000000;"),
        ("&lt;&#x80000001", "<&#x80000001"),
        ("&#2000000000;", "&#2000000000;"),
    ],
)
def test_keeping_illegal_ones(text, expected):
    assert replace_entities(text, remove_illegal=False) == expected
