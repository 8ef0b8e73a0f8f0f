from feeds.source import Source
from feeds.sync import summary, titles


def test_repeats_are_dropped():
    assert titles(Source([["a", "b"], ["b", "c"]])) == ["a", "b", "c"]


def test_moderated_feed():
    assert titles(Source([["a"], [], ["d"]])) == ["a", "d"]


def test_summary():
    assert summary(Source([["a"]])) == "1 titles"
