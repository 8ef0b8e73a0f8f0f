def smallest_for(rooms, people):
    fitting = [room for room in rooms if room.fits(people)]
    if len(fitting) == 0:
        return None
    return min(fitting, key=lambda room: room.seats)
