import pytest
from jsonschema import ValidationError, validate


@pytest.mark.parametrize(
    "instance, members",
    [
        ([True], [[1]]),
        ([0], [[False], "off"]),
        ({"on": 1}, [{"on": True}]),
        ({"n": False}, [None, {"n": 0}]),
        ([[1.0]], [[[True]]]),
        (["a", True, 5], [["a", 1, 5]]),
        ({"a": [0, 2]}, [{"a": [False, 2]}]),
        ([1, True], [[1, 1], [True, True]]),
        (True, [1]),
        (0, [False]),
        ([True], [[2]]),
        ([False], [[1]]),
        ({"on": True}, [{"off": 1}]),
        ("1", [1]),
        ([1, 0], [[0, 1]]),
        ([], [False]),
    ],
    ids=str,
)
def test_rejected(instance, members):
    with pytest.raises(ValidationError):
        validate(instance, {"enum": members})


@pytest.mark.parametrize(
    "instance, members",
    [
        ([True], [[True]]),
        ([True], [[1], [True]]),
        ([1.0], [[1]]),
        ({"n": 0}, [{"n": 0}]),
        (1, [True, 1]),
        ("a", ["a"]),
    ],
    ids=str,
)
def test_accepted(instance, members):
    validate(instance, {"enum": members})
