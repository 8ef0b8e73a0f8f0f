def door_sign(room):
    return f"{room.name} ({room.seats} people)"


def floor_plan(rooms, floor):
    here = [room for room in rooms if room.floor == floor]
    if not here:
        return "No rooms"
    total = sum(room.seats for room in here)
    return f"{len(here)} rooms for {total} people"
