from datetime import date

from lending.loans import borrow
from lending.members import Member


def test_due_in_three_weeks():
    member = Member("Ines")
    borrow(member, "Emma", date(2024, 5, 1))
    assert member.loans[0].due == date(2024, 5, 22)
