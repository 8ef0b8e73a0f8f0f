import pytest
from furl import Path, furl


@pytest.mark.parametrize(
    "left, right, expected",
    [
        ("/a", "b", "/a/b"),
        ("/a/", "b", "/a/b"),
        ("/a/b/c", "d/e/", "/a/b/c/d/e/"),
        ("/a", "/b", "/a/b"),
        ("/x%20y", "z", "/x%20y/z"),
        ("/a", ["b", "c"], "/a/b/c"),
        ("a", "b", "a/b"),
        ("a/b/", "c", "a/b/c"),
        ("a", "/b", "a/b"),
        ("", "b", "b"),
        ("", "/b", "/b"),
        ("/", "b", "/b"),
        ("a", ["b", "c"], "a/b/c"),
    ],
    ids=str,
)
def test_bare_path(left, right, expected):
    assert str(Path(left) / right) == expected


@pytest.mark.parametrize(
    "url, expected",
    [
        ("http://example.org/a/b", "/a/b/z"),
        ("//example.org/a/", "/a/z"),
        ("/a/b?q=1", "/a/b/z"),
        ("file:/tmp/a", "/tmp/a/z"),
        ("a/b?q=1", "a/b/z"),
    ],
)
def test_path_of_a_url(url, expected):
    assert str(furl(url).path / "z") == expected


def test_whole_url():
    assert str(furl("/a/b") / "z") == "/a/b/z"
