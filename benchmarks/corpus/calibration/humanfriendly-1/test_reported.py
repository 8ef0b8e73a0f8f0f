from humanfriendly import format_number


def test_loss_is_formatted():
    assert format_number(-285067.5) == "-285,067.5"
