from semantic_version import Version


def test_calendar_version_is_coerced():
    assert Version.coerce("22.04") == Version("22.4.0")
