import soupsieve
from bs4 import BeautifulSoup

PAGE = """
<p id="a" style="color: red">one</p>
<p id="b" style="margin: 0;
    padding: 0;
    color: blue">two</p>
<p id="c" style="margin: 0">three</p>
"""


def test_paragraphs_that_set_a_colour():
    found = soupsieve.select('p[style*="color"]', BeautifulSoup(PAGE, "html.parser"))
    assert [tag["id"] for tag in found] == ["a", "b"]
