import pytest
from wcwidth import wcswidth

MAN, GIRL, LAPTOP, JOIN = "\U0001f468", "\U0001f467", "\U0001f4bb", "\u200d"


@pytest.mark.parametrize(
    "text, n, width",
    [
        (MAN + JOIN + LAPTOP, None, 2),
        (MAN + JOIN + GIRL + JOIN + GIRL, None, 2),
        (f"a{MAN}{JOIN}{GIRL}b", None, 4),
        ((MAN + JOIN + LAPTOP) * 2, None, 4),
        (f"{MAN}{JOIN}\u2695", None, 2),
        (f"{MAN}{JOIN}{GIRL} hi", 4, 3),
        (f"\u65e5{MAN}{JOIN}{LAPTOP}", None, 4),
        (MAN + LAPTOP, None, 4),
        (MAN, None, 2),
        (MAN + JOIN, None, 2),
        (f"ab{MAN}{JOIN}{GIRL}", 3, 4),
        ("plain", None, 5),
        ("e\u0301", None, 1),
        ("a\u200bb", None, 2),
        (f"{MAN}\u200c{GIRL}", None, 4),
        ("\u65e5\u672c", None, 4),
    ],
    ids=range(16),
)
def test_width(text, n, width):
    assert wcswidth(text, n) == width
