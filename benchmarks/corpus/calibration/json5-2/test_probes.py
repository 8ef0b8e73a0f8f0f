import json5
import pytest


@pytest.mark.parametrize(
    "text",
    [
        "++1",
        "+-7",
        "-+3",
        "+++10",
        "+-1.5e3",
        "++0x1F",
        "-+Infinity",
        "[1, ++2]",
        "{a: {b: -+0.25}}",
        "--1",
        "--2.5",
        "[--Infinity]",
        "+ 1",
        "+ -1",
        "+-",
        "1+-2",
        "1e+-2",
        "+true",
    ],
)
def test_rejected(text):
    with pytest.raises(ValueError):
        json5.loads(text)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("+1", 1),
        ("-7", -7),
        ("+1e-2", 0.01),
        ("-1e+2", -100),
        ("+0x1F", 31),
        ("[+1,-2]", [1, -2]),
        ("'+-2'", "+-2"),
        ("/* ++1 */ 2", 2),
    ],
)
def test_accepted(text, expected):
    assert json5.loads(text) == expected
