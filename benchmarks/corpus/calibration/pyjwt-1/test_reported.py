import jwt
import pytest


def test_token_of_another_issuer_is_refused():
    token = jwt.encode({"iss": "urn:shop"}, "made-up", algorithm="HS256")
    with pytest.raises(jwt.InvalidIssuerError):
        jwt.decode(token, "made-up", algorithms=["HS256"], issuer="urn:shop:admin")
