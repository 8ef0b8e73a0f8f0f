from dataclasses import dataclass, field

from lending.loans import Loan

MOST_LOANS = 3


@dataclass
class Member:
    name: str
    loans: list["Loan"] = field(default_factory=list)

    def may_borrow(self) -> bool:
        return len(self.loans) < MOST_LOANS
