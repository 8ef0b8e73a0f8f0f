from itsdangerous import TimestampSigner


def test_damaged_token_does_not_validate():
    assert not TimestampSigner("key").validate("order-17.YhAbcdQ.c2lnbmF0dXJl")
