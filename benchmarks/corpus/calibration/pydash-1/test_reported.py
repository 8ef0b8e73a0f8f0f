import pydash


def test_default_for_an_order_without_lines():
    order = {"id": 7, "lines": None}
    assert pydash.get(order, "lines[0].sku", "unknown") == "unknown"
