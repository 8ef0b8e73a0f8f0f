from dataclasses import dataclass
from datetime import date


@dataclass
class Pass:
    holder: str
    expires: date
    visits_left: int


def admit(ticket, today):
    if today > ticket.expires:
        return "expired"
    if ticket.visits_left == 0:
        return "used up"
    ticket.visits_left -= 1
    return "welcome"
