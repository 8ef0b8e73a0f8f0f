from cssselect import GenericTranslator
from lxml import etree


def test_only_featured_headings():
    page = etree.fromstring(
        '<body><h1 id="a" class="featured"/><h2 id="b"/>'
        '<h2 id="c" class="featured"/><p id="d" class="featured"/></body>'
    )
    found = page.xpath(GenericTranslator().css_to_xpath(".featured:is(h1, h2)"))
    assert [element.get("id") for element in found] == ["a", "c"]
