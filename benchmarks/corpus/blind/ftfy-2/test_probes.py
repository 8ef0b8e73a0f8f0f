import pytest
from ftfy.formatting import display_center, display_rjust, monospaced_width

STYLES = ["{}", "\x1b[1m{}", "\x1b[31;44m{}\x1b[0m", "{}\x1b[K"]


@pytest.mark.parametrize("style", STYLES, ids=repr)
@pytest.mark.parametrize("text, width", [("ok", 2), ("", 0), ("日本", 4), ("e\u0301", 1), ("[1m", 3)])
def test_width(style, text, width):
    assert monospaced_width(style.format(text)) == width


@pytest.mark.parametrize("style", STYLES, ids=repr)
@pytest.mark.parametrize("pad, left, right", [(display_rjust, "....", ""), (display_center, "..", "..")])
def test_padding(style, pad, left, right):
    text = style.format("ab")
    assert pad(text, 6, ".") == left + text + right


@pytest.mark.parametrize("text", ["a\nb", "\x07", "a\x1b"], ids=repr)
def test_other_control_characters(text):
    assert monospaced_width(text) == -1
