from lending.isbn import is_valid


def test_valid():
    assert is_valid("978-0-306-40615-7")
