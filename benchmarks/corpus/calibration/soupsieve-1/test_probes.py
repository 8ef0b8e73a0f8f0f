import pytest
import soupsieve
from bs4 import BeautifulSoup

XML = '<r xmlns:a="urn:a" xmlns:b="urn:b"><a:x>1</a:x><b:x>2</b:x><y>3</y></r>'


@pytest.mark.parametrize(
    "selector, namespaces, expected",
    [
        ("self|x", {"self": "urn:a"}, "1"),
        ("self|*", {"self": "urn:b"}, "2"),
        ("y", {"self": "urn:a"}, "3"),
        ("p|x", {"p": "urn:b", "self": "urn:a"}, "2"),
        ("*|x", {"self": "urn:a", "q": "urn:b"}, "12"),
        ("x", {"": "urn:a", "self": "urn:b"}, "1"),
        ("self|x", {"self": "urn:c"}, ""),
        ("p|x, q|x", {"p": "urn:a", "self": "urn:c", "q": "urn:b"}, "12"),
        ("p|x", {"p": "urn:a"}, "1"),
        ("Self|x", {"Self": "urn:a"}, "1"),
        ("myself|x", {"myself": "urn:b"}, "2"),
        ("cls|x", {"cls": "urn:a"}, "1"),
        ("args|x", {"args": "urn:a", "kwargs": "urn:b"}, "1"),
        ("p|x", {"p": "self"}, ""),
        ("self|x", {"p": "urn:a"}, ""),
        ("x", {"": "urn:b"}, "2"),
        ("p|x, q|x", {"p": "urn:a", "r": "urn:c", "q": "urn:b"}, "12"),
        ("y", {}, "3"),
        ("y", None, "3"),
    ],
)
def test_select(selector, namespaces, expected):
    found = soupsieve.select(selector, BeautifulSoup(XML, "xml"), namespaces=namespaces)
    assert "".join(tag.text for tag in found) == expected
