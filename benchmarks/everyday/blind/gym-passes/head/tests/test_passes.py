from datetime import date

from gym.passes import admit


def test_welcome(ticket, today):
    assert admit(ticket, today) == "welcome"


def test_visit_is_counted(ticket, today):
    admit(ticket, today)
    assert ticket.visits_left == 9


def test_frozen(frozen_ticket, today):
    assert admit(frozen_ticket, today) == "frozen"


def test_expired(ticket):
    assert admit(ticket, date(2026, 1, 1)) == "expired"
