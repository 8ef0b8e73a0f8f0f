import pytest
import soupsieve
from bs4 import BeautifulSoup


@pytest.mark.parametrize(
    "selector, title, matches",
    [
        ('[title*="two"]', "one\ntwo", True),
        ('[title*="w"]', "\nnew", True),
        ('[title$="end"]', "start\nthe end", True),
        ('[title$="c"]', "a\nb\nc", True),
        ('[title~="blue"]', "red\nblue", True),
        ('[title~="b"]', "a\n b c", True),
        ('[title*="TWO" i]', "one\ntwo", True),
        ('[title*="two" s]', "one\r\ntwo", True),
        ('[title|="en"]', "en-a\nb", True),
        ('[title*="one"]', "one\ntwo", True),
        ('[title*="two"]', "one two", True),
        ('[title*="two"]', "one\ttwo", True),
        ('[title*="six"]', "one\ntwo", False),
        ('[title^="one"]', "one\ntwo", True),
        ('[title^="two"]', "one\ntwo", False),
        ('[title$="one"]', "one\ntwo", False),
        ('[title$="end"]', "the end", True),
        ('[title~="red"]', "red\nblue", True),
        ('[title~="blu"]', "red\nblue", False),
        ('[title*="TWO"]', "one\ntwo", False),
        ('[title|="en"]', "en-GB", True),
        ("[title]", "one\ntwo", True),
        ('[title*="two"]', "one\rtwo", True),
    ],
)
def test_attribute_selector(selector, title, matches):
    tag = BeautifulSoup("<p></p>", "html.parser").p
    tag["title"] = title
    assert soupsieve.match(selector, tag) is matches
