import jwt
import pytest


def accepts(claimed, expected):
    try:
        jwt.decode(jwt.encode({"iss": claimed}, "made-up"), "made-up", algorithms=["HS256"], issuer=expected)
    except jwt.InvalidIssuerError:
        return False
    return True


@pytest.mark.parametrize(
    "claimed, expected",
    [
        ("a", "abc"),
        ("b", "abc"),
        ("bc", "abc"),
        ("", "abc"),
        ("example.org", "login.example.org"),
        ("team", "team2"),
        (":", "urn:x"),
        ("Main Office", "The Main Office "),
        ("abcd", "abc"),
        ("ac", "abc"),
        ("ABC", "abc"),
        ("x", "abc"),
        ("urn:shop", "urn:bank:admin"),
        ("a", ["abc"]),
        ("team", ("team2", "team3")),
    ],
    ids=repr,
)
def test_refused(claimed, expected):
    assert not accepts(claimed, expected)


@pytest.mark.parametrize(
    "claimed, expected", [("abc", "abc"), ("b", ["a", "b"]), ("urn:x", ("urn:x",)), ("a", None)], ids=repr
)
def test_accepted(claimed, expected):
    assert accepts(claimed, expected)
