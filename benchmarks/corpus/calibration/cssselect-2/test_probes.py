import pytest
from cssselect import GenericTranslator
from lxml import etree

PAGE = """
<main id="m">
  <h2 id="a"/>
  <p id="b" class="x"/>
  <h2 id="c" class="y"/>
  <p id="d" class="x y"/>
  <ul id="e">
    <li id="f"/>
    <li id="g" class="y"/>
    <li id="h"/>
  </ul>
</main>
"""


@pytest.mark.parametrize(
    "selector, expected",
    [
        ("h2:has(+ p.y)", "c"),
        ("h2:has(+ p.x.y)", "c"),
        ("h2:has(+ p.absent)", ""),
        ("h2:has(+ .x)", "ac"),
        ("li:has(+ li.y)", "f"),
        ("li:has(+ *)", "fg"),
        (":has(+ .y)", "bcf"),
        ("main > p:has(+*.y)", "b"),
        ("h2:has(+ p)", "ac"),
        ("p:has(+ul)", "d"),
        ("h2:has(+ ul)", ""),
        ("h2.y:has(+ p)", "c"),
        ("*:has(+ li)", "fg"),
        ("h2:has(~ ul)", "ac"),
        ("main:has(> ul)", "m"),
        ("ul:has(li.y)", "e"),
        ("ul:has(.absent)", ""),
        ("h2 + p.y", "d"),
        ("li + *", "gh"),
    ],
)
def test_selected(selector, expected):
    found = etree.fromstring(PAGE).xpath(GenericTranslator().css_to_xpath(selector))
    assert "".join(element.get("id") for element in found) == expected
