import pytest
from pylatexenc.latex2text import LatexNodes2Text


@pytest.mark.parametrize(
    "latex, words",
    [
        (r"one\\", ["one"]),
        (r"\\", []),
        (r"a\\b\\", ["a", "b"]),
        (r"\emph{hi} there \\", ["hi", "there"]),
        (r"a\\[2mm]b\\", ["a", "b"]),
        (r"x\\\\", ["x"]),
        ("two\nlines\\\\", ["two", "lines"]),
        (r"one\\two", ["one", "two"]),
        (r"one\\ ", ["one"]),
        ("one\\\\\n", ["one"]),
        (r"{one\\}", ["one"]),
        (r"a\\[2mm]", ["a"]),
        (r"\\a", ["a"]),
        (r"a\\*b", ["a", "b"]),
        (r"\emph{hi}", ["hi"]),
        (r"50\%", ["50%"]),
        (r"\item first", ["*", "first"]),
    ],
)
def test_words(latex, words):
    assert LatexNodes2Text().latex_to_text(latex).split() == words
