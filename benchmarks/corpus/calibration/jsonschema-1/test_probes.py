import pytest
from jsonschema import Draft7Validator, Draft202012Validator

EXTRAS = [
    [1, "a"],
    [None, None],
    [{"a": 1}, {"b": 2}],
    ["x", "y", None],
    [[1], 2],
    [2.5, {}],
    [3, 1, 2],
    ["b", "a"],
    [1, 2.5],
    [True, 7],
    [[2], [1]],
    [None],
    [{"a": 1}],
    [],
]


@pytest.mark.parametrize("extras", EXTRAS, ids=str)
def test_additional_items(extras):
    validator = Draft7Validator({"items": [{}, {}], "additionalItems": False})
    assert validator.is_valid(["id", 0, *extras]) == (not extras)


@pytest.mark.parametrize("extras", EXTRAS, ids=str)
def test_unevaluated_items(extras):
    validator = Draft202012Validator({"prefixItems": [{}], "unevaluatedItems": False})
    assert validator.is_valid([None, *extras]) == (not extras)


def test_additional_properties():
    assert not Draft7Validator({"additionalProperties": False}).is_valid({"a": 1, "b": None})
