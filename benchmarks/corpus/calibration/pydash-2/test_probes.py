import pydash
import pytest


def add(old, new):
    return old + new if isinstance(old, int) and isinstance(new, int) else None


def join(old, new):
    return old + new if isinstance(old, list) and isinstance(new, list) else None


def keep(old, new):
    return old if isinstance(old, str) else None


@pytest.mark.parametrize(
    "old, new, customizer, expected",
    [
        ({"a": {"b": 1}}, {"a": {"b": 2}}, add, {"a": {"b": 3}}),
        ({"a": [1, 2]}, {"a": [10]}, add, {"a": [11, 2]}),
        ({"a": {"b": {"c": 4}}}, {"a": {"b": {"c": 4}}}, add, {"a": {"b": {"c": 8}}}),
        ([{"n": 1}], [{"n": 6}], add, [{"n": 7}]),
        ({"a": {"b": [1]}}, {"a": {"b": [2]}}, join, {"a": {"b": [1, 2]}}),
        ({"x": {"t": ["p"], "u": 1}}, {"x": {"t": []}, "y": 2}, join, {"x": {"t": ["p"], "u": 1}, "y": 2}),
        ({"a": {"b": "old"}}, {"a": {"b": "new"}}, keep, {"a": {"b": "old"}}),
        ({"a": ["p"]}, {"a": ["q", "r"]}, keep, {"a": ["p", "r"]}),
        ({"a": 1, "b": {"c": 2}}, {"a": 1, "b": {"c": 2, "d": 3}}, add, {"a": 2, "b": {"c": 4, "d": 3}}),
        ({"a": 1}, {"a": 2}, add, {"a": 3}),
        ({"a": [1]}, {"a": [2]}, join, {"a": [1, 2]}),
        ({"a": {"b": 1}}, {"a": {"c": 2}}, add, {"a": {"b": 1, "c": 2}}),
        ({"a": {"b": "x"}}, {"a": {"b": "y"}}, add, {"a": {"b": "y"}}),
        ({"a": {"b": 1}}, {"a": {"b": 2}}, keep, {"a": {"b": 2}}),
        ({"a": {"b": 1}}, {"a": {}}, add, {"a": {"b": 1}}),
        ({"a": []}, {"a": [5]}, add, {"a": [5]}),
        ({"a": {"b": 1}}, {"a": 5}, add, {"a": 5}),
        ({}, {"a": {"b": 2}}, add, {"a": {"b": 2}}),
        ({"a": {"b": 1}}, {"a": {"b": 2}}, None, {"a": {"b": 2}}),
        ({"a": [1, 2]}, {"a": [3]}, None, {"a": [3, 2]}),
    ],
)
def test_merge_with(old, new, customizer, expected):
    assert pydash.merge_with(old, new, iteratee=customizer) == expected
