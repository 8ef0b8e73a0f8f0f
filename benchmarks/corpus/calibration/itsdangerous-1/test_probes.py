import pytest
from itsdangerous import TimestampSigner
from itsdangerous.encoding import base64_encode, int_to_bytes

TIMES = [1, 86_400, 1_600_000_000, 2**32, 10**11, 253_402_300_799, 253_402_300_800, 2**39, 10**13, 2**50]


@pytest.mark.parametrize("value", [b"x", b"user.42"])
@pytest.mark.parametrize("seconds", TIMES)
def test_wrong_signature(value, seconds):
    token = b".".join([value, base64_encode(int_to_bytes(seconds)), b"d3Jvbmc"])
    assert not TimestampSigner("secret").validate(token)


@pytest.mark.parametrize("seconds", [1_600_000_000, 2**39, 10**13])
def test_right_signature(seconds):
    signer = TimestampSigner("secret")
    signer.get_timestamp = lambda: seconds
    assert signer.validate(signer.sign("note"))
