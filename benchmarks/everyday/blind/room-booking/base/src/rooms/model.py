from dataclasses import dataclass


@dataclass
class Room:
    name: str
    seats: int
    floor: int = 0

    def fits(self, people):
        return people <= self.seats
