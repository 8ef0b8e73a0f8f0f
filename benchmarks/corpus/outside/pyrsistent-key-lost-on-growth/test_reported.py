from pyrsistent import pmap


def test_every_booked_seat_is_found():
    seats = [*range(2, 26, 2), 27]
    bookings = pmap()
    for seat in seats:
        bookings = bookings.set(seat, "taken")
    assert [seat for seat in seats if seat not in bookings] == []
