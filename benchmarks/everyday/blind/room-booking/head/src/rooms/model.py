from dataclasses import dataclass


@dataclass(frozen=True)
class Room:
    name: str
    capacity: int
    floor: int = 0

    def fits(self, people):
        return people <= self.capacity
