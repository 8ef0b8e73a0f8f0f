import jmespath


def test_largest_open_order():
    data = {"orders": [{"state": "paid", "total": 12}, {"state": "sent", "total": 30}]}
    assert jmespath.search("max_by(orders[?state=='open'], &total)", data) is None
