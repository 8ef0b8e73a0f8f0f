from dataclasses import dataclass
from datetime import date, timedelta

from lending.members import Member

TERM = timedelta(weeks=3)


@dataclass
class Loan:
    title: str
    due: date


def borrow(member: Member, title: str, today: date) -> None:
    if not member.may_borrow():
        raise ValueError("too many loans")
    member.loans.append(Loan(title, today + TERM))
