import pytest
from uritemplate import expand


@pytest.mark.parametrize(
    "template, value, expected",
    [
        ("{+x}", "a%20b", "a%20b"),
        ("{+x}/end", "/caf%C3%A9", "/caf%C3%A9/end"),
        ("{#x}", "part%201", "#part%201"),
        ("{+x}", "%2f", "%2f"),
        ("{+x}", "100%25", "100%25"),
        ("{+x}", ["a%2Cb", "c"], "a%2Cb,c"),
        ("{#x*}", {"k": "v%3D"}, "#k=v%3D"),
        ("page{#x}", "%7Euser", "page#%7Euser"),
        ("{+x}", "a b", "a%20b"),
        ("{+x}", "/a/b?c=d", "/a/b?c=d"),
        ("{#x}", "café", "#caf%C3%A9"),
        ("{+x}", "100%", "100%25"),
        ("{#x}", "%zz", "#%25zz"),
        ("{+x}", "5%2", "5%252"),
        ("{+x}", ["a", "b/c"], "a,b/c"),
        ("{x}", "a%20b", "a%2520b"),
        ("{x}", ["%2F", "c"], "%252F,c"),
        ("{x}", "a/b", "a%2Fb"),
        ("{/x}", "a%20b", "/a%2520b"),
        ("{?x}", "%41", "?x=%2541"),
    ],
)
def test_expand(template, value, expected):
    assert expand(template, x=value) == expected
