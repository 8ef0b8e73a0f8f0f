import pytest
from rfc3986 import uri_reference
from rfc3986.exceptions import ResolutionError


@pytest.mark.parametrize(
    "base, link, expected",
    [
        ("http://example.org/a/b#top", "c", "http://example.org/a/c"),
        ("http://example.org/a/b?q=1#top", "?q=2", "http://example.org/a/b?q=2"),
        ("http://example.org/a#one", "#two", "http://example.org/a#two"),
        ("https://example.org#x", "/p", "https://example.org/p"),
        ("http://example.org/a/#", "b", "http://example.org/a/b"),
        ("ftp://me@example.org:21/d/f#p1", "../g", "ftp://me@example.org:21/g"),
        ("http://example.org/a#top", "https://example.net/z", "https://example.net/z"),
        ("urn:book:1#ch2", "#ch3", "urn:book:1#ch3"),
        ("http://example.org/a/b", "c", "http://example.org/a/c"),
        ("http://example.org/a/b?q=1", "?q=2", "http://example.org/a/b?q=2"),
        ("http://example.org/a", "#two", "http://example.org/a#two"),
        ("http://example.org/a/b", "c#top", "http://example.org/a/c#top"),
        ("https://example.org", "/p", "https://example.org/p"),
        ("http://example.org/a%23b/c", "d", "http://example.org/a%23b/d"),
        ("ftp://me@example.org:21/d/f", "../g", "ftp://me@example.org:21/g"),
        ("http://example.org/a", "//example.net/z", "http://example.net/z"),
        ("urn:book:1", "#ch3", "urn:book:1#ch3"),
    ],
)
def test_resolve(base, link, expected):
    assert uri_reference(link).resolve_with(base).unsplit() == expected


@pytest.mark.parametrize("base", ["/a/b", "//example.org/a", "a/b#top"])
def test_base_without_a_scheme_is_refused(base):
    with pytest.raises(ResolutionError):
        uri_reference("c").resolve_with(base)
