import pytest
from cssselect import GenericTranslator
from lxml import etree

PAGE = """
<main id="m">
  <p id="a" class="x"/>
  <p id="b" class="y" lang="en"/>
  <p id="c" class="x y"/>
  <ul id="d" class="x">
    <li id="e" lang="en"/>
    <li id="f" class="y"/>
  </ul>
</main>
"""


@pytest.mark.parametrize(
    "selector, expected",
    [
        (".x:is(p)", "ac"),
        (".x:is(.y)", "c"),
        ("p.y:is(.x, #a)", "c"),
        ("#a:is(ul, li)", ""),
        ("[lang]:is(li, ul)", "e"),
        (":first-child:is(p, li)", "ae"),
        ("p:not(.x):is(.y)", "b"),
        (":is(p, ul):is(.y)", "bc"),
        ("ul > .y:is(li)", "f"),
        (":is(p)", "abc"),
        (":is(ul, li)", "def"),
        ("p:is(.y)", "bc"),
        ("li:is(.y, [lang])", "ef"),
        ("*:is(#a, #f)", "af"),
        (":is(p, ul).y", "bc"),
        (":is(p.x, li.y)", "acf"),
        (".x :is(li)", "ef"),
        (".x > :is(.y)", "f"),
        ("p.x.y", "c"),
    ],
)
def test_selected(selector, expected):
    found = etree.fromstring(PAGE).xpath(GenericTranslator().css_to_xpath(selector))
    assert "".join(element.get("id") for element in found) == expected
