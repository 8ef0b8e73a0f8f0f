import validators


def test_name_copied_from_a_list():
    assert not validators.domain("example.org,", rfc_1034=True)
