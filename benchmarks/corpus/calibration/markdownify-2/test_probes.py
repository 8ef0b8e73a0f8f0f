import pytest
from markdownify import markdownify


@pytest.mark.parametrize(
    "content, lines",
    [
        ("<p>a</p>", ["a"]),
        ("<p>a</p><p>b</p>", ["a", "", "b"]),
        ("\nword\n", ["word"]),
        (" lead", ["lead"]),
        ("trail ", ["trail"]),
        ("line<br>", ["line"]),
        ("<ul><li>x</li></ul>", ["* x"]),
        ("\n<b>x</b>", ["**x**"]),
        ("word", ["word"]),
        ("two words", ["two words"]),
        ("a\nb", ["a", "b"]),
        ("a<br>b", ["a  ", "b"]),
        ("<b>x</b>", ["**x**"]),
        ("<p>a</p>b", ["a", "", "b"]),
        ("<span>Less is more.</span>", ["Less is more."]),
        ("<i>a</i> <i>b</i>", ["*a* *b*"]),
    ],
)
def test_quote(content, lines):
    assert markdownify(f"<blockquote>{content}</blockquote>").strip("\n").split("\n") == [
        f"> {line}" for line in lines
    ]
