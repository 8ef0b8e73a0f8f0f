from dataclasses import dataclass, field


@dataclass
class Member:
    name: str
    loans: list = field(default_factory=list)

    def may_borrow(self):
        return len(self.loans) < 3
