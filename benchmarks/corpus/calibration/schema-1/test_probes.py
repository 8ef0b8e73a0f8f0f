import pytest
from schema import Schema


@pytest.mark.parametrize("error", ["{} is wrong", "see {}!", "wrong", None])
@pytest.mark.parametrize(
    "shape, data",
    [
        ({"a": int}, {"a": 1}),
        ({str: [int]}, {"x": [], "y": [2]}),
        ([dict], [{"k": None}]),
        ([str], ["plain", "{name}"]),
        ({int}, {7}),
        ([int], [1, 2]),
        ((str,), ("a", "b")),
        (dict, {"a": 1}),
        (str, "{name}"),
    ],
    ids=repr,
)
def test_valid_data(shape, data, error):
    assert Schema(shape, error=error).validate(data) == data
