from dataclasses import dataclass
from datetime import date, timedelta

from lending.members import Member


@dataclass
class Loan:
    title: str
    due: date


def borrow(member: Member, title, today):
    if not member.may_borrow():
        raise ValueError("too many loans")
    member.loans.append(Loan(title, today + timedelta(days=21)))
