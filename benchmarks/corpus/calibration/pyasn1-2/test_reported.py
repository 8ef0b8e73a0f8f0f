from pyasn1.type.univ import Real


def test_large_amount_keeps_its_digits():
    assert tuple(Real((1234567890123456789010, 10, -2))) == (123456789012345678901, 10, -1)
