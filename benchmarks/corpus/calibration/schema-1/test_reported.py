from schema import Schema


def test_valid_order_is_accepted():
    order = Schema({"item": str, "count": int}, error="Bad order: {}")
    assert order.validate({"item": "tea", "count": 2}) == {"item": "tea", "count": 2}
