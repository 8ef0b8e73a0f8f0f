import pytest
from hyperlink import URL, DecodedURL


@pytest.mark.parametrize(
    "make", [DecodedURL.from_text, URL.from_text, str], ids=["decoded", "encoded", "text"]
)
@pytest.mark.parametrize(
    "link, target",
    [
        ("c", "http://example.com/a/c"),
        ("/c", "http://example.com/c"),
        ("../c/d", "http://example.com/c/d"),
        ("?q=1", "http://example.com/a/b?q=1"),
        ("#top", "http://example.com/a/b#top"),
        ("https://example.org/x", "https://example.org/x"),
        ("c%20d", "http://example.com/a/c%20d"),
    ],
)
def test_click(make, link, target):
    assert DecodedURL.from_text("http://example.com/a/b").click(make(link)).to_text() == target
