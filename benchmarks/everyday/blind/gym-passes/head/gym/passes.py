from dataclasses import dataclass
from datetime import date


@dataclass
class Pass:
    holder: str
    expires: date
    visits_left: int
    frozen: bool = False


def admit(ticket, today):
    if today > ticket.expires:
        return "expired"
    if ticket.frozen:
        return "frozen"
    if ticket.visits_left <= 0:
        return "used up"
    ticket.visits_left -= 1
    return "welcome"
