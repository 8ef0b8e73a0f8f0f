import pytest
from cerberus import Validator


@pytest.mark.parametrize(
    "allowed, value, valid",
    [
        (["a", "b"], [["a"]], False),
        (["a", "b"], ["a", {"b": 1}], False),
        ([1, 2, 3], [1, 2, {3}], False),
        ([1, 2], (1, []), False),
        ([{"w": 1}, {"w": 2}], [{"w": 3}], False),
        ([{"k": 1}], [{"k": 1}, {"k": 1}], True),
        (["a", {"b": 1}], ["a"], True),
        (["a", {}], [], True),
        ([1], [bytearray(b"x")], False),
        (["a", "b"], ["a", "b"], True),
        (["a", "b"], ["a", "z"], False),
        (["a", "b"], [], True),
        ([(1, 2), (3, 4)], [(3, 4)], True),
        ([1, 2], [1, (2,)], False),
        ([1, 2], [frozenset({1})], False),
        ([1, 2], {1, 2}, True),
        (["a", "b"], {"a": ["x"]}, True),
        (["a", {"b": 1}], "a", True),
        ([{"w": 1}], 1, False),
        ([1, 2], [None], False),
    ],
)
def test_top_level_field(allowed, value, valid):
    assert Validator({"f": {"allowed": allowed}}).validate({"f": value}) is valid


@pytest.mark.parametrize("tags, valid", [(["x"], True), (["y", 0], False), (["x", ["y"]], False)])
def test_nested_field(tags, valid):
    schema = {"post": {"type": "dict", "schema": {"tags": {"allowed": ["x", "y"]}}}}
    assert Validator(schema).validate({"post": {"tags": tags}}) is valid


def test_without_the_rule():
    assert Validator({"f": {"type": "list"}}).validate({"f": [{}, []]})
