from furl import Path


def test_endpoint_below_a_prefix():
    prefix = Path("/api/v2")
    assert str(prefix / "users") == "/api/v2/users"
