from ftfy.formatting import display_ljust


def test_coloured_status_fills_its_column():
    status = "\x1b[32mdone\x1b[0m"
    assert display_ljust(status, 8) == status + "    "
