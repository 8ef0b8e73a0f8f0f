def smallest_for(rooms, people):
    fitting = [room for room in rooms if room.fits(people)]
    return min(fitting, key=lambda room: room.capacity, default=None)
