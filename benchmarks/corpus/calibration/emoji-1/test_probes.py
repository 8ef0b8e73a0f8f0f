import emoji
import pytest


@pytest.mark.parametrize(
    "text, count",
    [
        ("\u200d", 0),
        ("\u200dhello", 0),
        ("\u200d\U0001f44d", 1),
        ("\u200d\u200d \U0001f600 \U0001f600", 2),
        ("a\ufe0f\u200db", 0),
        ("\ufe0f\u200d", 0),
        ("ok \U0001f44d\ufe0e\u200d", 1),
        ("\U0001f600\ufe0f\u200d!", 1),
        ("", 0),
        ("hello", 0),
        ("a\u200db", 0),
        ("hello\u200d", 0),
        (" \u200d\U0001f44d", 1),
        ("a\ufe0fb\u200d", 0),
        ("\ufe0f\U0001f44d", 1),
        ("\U0001f468\u200d\U0001f469\u200d\U0001f467", 1),
        ("\U0001f600\u200d\U0001f44d", 2),
        ("\u2764\ufe0f\u200d\U0001f525", 1),
        ("\u200bhello \U0001f600", 1),
    ],
    ids=ascii,
)
def test_count(text, count):
    assert emoji.emoji_count(text) == count
