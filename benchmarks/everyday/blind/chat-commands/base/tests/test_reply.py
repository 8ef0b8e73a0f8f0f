from chat.registry import reply


def test_ping():
    assert reply("/ping") == "pong"


def test_shout():
    assert reply("/shout lunch") == "LUNCH!"


def test_unknown():
    assert reply("/dance") == "Unknown command"
