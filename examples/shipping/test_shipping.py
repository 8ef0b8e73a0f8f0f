from shipping import shipping_fee


def test_small_order():
    assert shipping_fee([(1200, 1)]) == 490


def test_medium_order():
    assert shipping_fee([(2000, 3)]) == 0


def test_large_order():
    assert shipping_fee([(30000, 2)]) == 0
