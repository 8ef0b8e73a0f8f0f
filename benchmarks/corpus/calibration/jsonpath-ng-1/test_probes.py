import pytest
from jsonpath_ng import parse


@pytest.mark.parametrize(
    "path, data, expected",
    [
        ("[0].k", [{}], [{"k": 9}]),
        ("[0].k", [{"k": 1}], [{"k": 9}]),
        ("[1].k", [], [{}, {"k": 9}]),
        ("$[0]", [1, 2], [9, 2]),
        ("[0][1]", [[1, 2]], [[1, 9]]),
        ("[*].k", [{"k": 1}, {"j": 2}], [{"k": 9}, {"j": 2, "k": 9}]),
        ("[0].a.b", [{"c": 1}], [{"c": 1, "a": {"b": 9}}]),
        ("$[0].a[0]", [{"a": [1]}], [{"a": [9]}]),
        ("[0]", [1, 2], [9, 2]),
        ("[1]", [], [{}, 9]),
        ("k", {}, {"k": 9}),
        ("$.k", {"k": 1}, {"k": 9}),
        ("a.b", {}, {"a": {"b": 9}}),
        ("a[0].k", {"a": [{}]}, {"a": [{"k": 9}]}),
        ("a[1]", {}, {"a": [{}, 9]}),
        ("a[0][1]", {"a": [[1, 2]]}, {"a": [[1, 9]]}),
        ("a[*].k", {"a": [{"k": 1}, {"k": 2}]}, {"a": [{"k": 9}, {"k": 9}]}),
        ("[0].k", {}, [{"k": 9}]),
    ],
)
def test_update_or_create(path, data, expected):
    assert parse(path).update_or_create(data, 9) == expected


def test_update():
    assert parse("[0].k").update([{"k": 1}], 9) == [{"k": 9}]


def test_find_or_create():
    assert [match.value for match in parse("[0].k").find_or_create([{"k": 1}])] == [1]
