import portion as P


def test_last_booking_wins():
    rota = P.IntervalDict()
    rota.update([(P.closed(0, 8), "Ann"), (P.closed(9, 17), "Bob"), (P.closed(12, 13), "Ann")])
    assert rota[12] == "Ann"
