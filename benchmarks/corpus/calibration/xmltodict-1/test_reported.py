from xmltodict import unparse


def test_basket_without_items():
    xml = unparse({"basket": {"@id": "7", "item": []}}, pretty=True, full_document=False)
    assert xml == '<basket id="7"></basket>'
