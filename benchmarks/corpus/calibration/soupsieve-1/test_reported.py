import soupsieve
from bs4 import BeautifulSoup

FEED = """<feed xmlns:dc="urn:example:dc" xmlns:self="urn:example:own">
<dc:title>News</dc:title><self:id>4</self:id></feed>"""


def test_select_with_the_prefixes_of_the_document():
    prefixes = {"dc": "urn:example:dc", "self": "urn:example:own"}
    found = soupsieve.select("dc|title", BeautifulSoup(FEED, "xml"), namespaces=prefixes)
    assert [tag.text for tag in found] == ["News"]
