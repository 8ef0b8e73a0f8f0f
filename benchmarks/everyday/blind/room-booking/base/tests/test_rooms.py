from rooms.model import Room
from rooms.search import smallest_for
from rooms.signs import door_sign, floor_plan

ROOMS = [Room("Oak", 12, 1), Room("Elm", 4, 1), Room("Ash", 6, 2)]


def test_smallest():
    assert smallest_for(ROOMS, 5).name == "Ash"


def test_door_sign():
    assert door_sign(ROOMS[1]) == "Elm (4 people)"


def test_floor_plan():
    assert floor_plan(ROOMS, 1) == "2 rooms for 16 people"


def test_empty_floor():
    assert floor_plan(ROOMS, 7) == "No rooms"
