from collections import namedtuple
from types import SimpleNamespace

import pydash
import pytest

Point = namedtuple("Point", "x y")


class Shelf:
    label = "top"

    def __getitem__(self, index):
        return ["jam", "tea"][index]


@pytest.mark.parametrize(
    "obj, path, expected",
    [
        ({"a": None}, "a[0]", "none"),
        ({"a": 5}, "a[1].b", "none"),
        ({"a": {1, 2}}, ["a", 0], "none"),
        (SimpleNamespace(a=1), "[0]", "none"),
        (SimpleNamespace(a=1), 3, "none"),
        (Point(1, 2), "[2]", "none"),
        (Shelf(), "[5]", "none"),
        ([1.5], "[0][0]", "none"),
        (Point(1, None), "y[-1]", "none"),
        ({"a": None}, "a.b", "none"),
        ({"a": None}, "a.0", "none"),
        ({"a": 5}, "a.real", 5),
        ({"a": []}, "a[0]", "none"),
        ({"a": {}}, "a[0]", "none"),
        ({"a": "xy"}, "a[4]", "none"),
        (SimpleNamespace(a=[4]), "a[0]", 4),
        (SimpleNamespace(a=1), "missing", "none"),
        (Point(1, 2), "[1]", 2),
        (Point(1, 2), "x", 1),
        (Point(1, 2), "z", "none"),
        (Shelf(), "[1]", "tea"),
        (Shelf(), "label", "top"),
        ((1, 2), "[2]", "none"),
    ],
)
def test_get(obj, path, expected):
    assert pydash.get(obj, path, "none") == expected
