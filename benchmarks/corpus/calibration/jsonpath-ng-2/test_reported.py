from jsonpath_ng import parse


def test_every_password_is_masked():
    settings = {"db": {"password": "pear"}, "debug": True}
    parse("*.password").update(settings, "***")
    assert settings == {"db": {"password": "***"}, "debug": True}
