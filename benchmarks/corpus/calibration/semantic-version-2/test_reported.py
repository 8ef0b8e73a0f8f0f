from semantic_version import SimpleSpec, Version


def test_wildcard_accepts_a_maintenance_release():
    assert Version("3.11.4") in SimpleSpec("==3.11.*")
