from cssselect import GenericTranslator
from lxml import etree


def test_label_in_front_of_an_invalid_input():
    form = etree.fromstring('<form><label id="a"/><input/><label id="b"/><input class="invalid"/></form>')
    found = form.xpath(GenericTranslator().css_to_xpath("label:has(+ input.invalid)"))
    assert [element.get("id") for element in found] == ["b"]
