import pytest
from wcwidth import wcswidth


@pytest.mark.parametrize(
    "text, version, width",
    [
        ("\u2764\ufe0f", "auto", 2),
        ("\u2600\ufe0f hot", "auto", 6),
        ("a\u2708\ufe0fb", "auto", 4),
        ("\u2714\ufe0f\u2714\ufe0f", "auto", 4),
        ("#\ufe0f", "auto", 2),
        ("\u2640\ufe0f", "9.0.0", 2),
        ("\u65e5\u260e\ufe0f", "13.0.0", 4),
        ("\u00a9\ufe0f", "auto", 2),
        ("\u2764", "auto", 1),
        ("\u2764\ufe0e", "auto", 1),
        ("a\ufe0f", "auto", 1),
        ("\ufe0f", "auto", 0),
        ("\U0001f600\ufe0f", "auto", 2),
        ("\u2764\ufe0f", "8.0.0", 1),
        ("\u65e5\ufe0f", "auto", 2),
        ("e\u0301", "auto", 1),
        ("\u2600 hot", "auto", 5),
    ],
    ids=range(17),
)
def test_width(text, version, width):
    assert wcswidth(text, unicode_version=version) == width
