from login.addresses import normal
from login.tokens import issue, user_of

KEY = "made-up-for-these-tests-and-nothing-else"


def test_member():
    assert user_of(issue(42, KEY), KEY) == 42


def test_service_account():
    assert user_of(issue("backup", KEY), KEY) == "backup"


def test_garbage():
    assert user_of("abc", KEY) is None


def test_address():
    assert normal("jo@Example.ORG") == "jo@example.org"
