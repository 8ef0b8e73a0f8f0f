import pytest
from jsonpath_ng import parse


@pytest.mark.parametrize(
    "path, data, expected",
    [
        ("$..k", {"k": "old", "on": True}, {"k": "new", "on": True}),
        ("$..k", {"a": {"b": False}}, {"a": {"b": False}}),
        ("$..k", [{"k": "old"}, [True]], [{"k": "new"}, [True]]),
        ("a.k", {"a": False}, {"a": False}),
        ("*.k", {"a": {"k": "old"}, "b": True}, {"a": {"k": "new"}, "b": True}),
        ("a[*].k", {"a": [True, {"k": "old"}]}, {"a": [True, {"k": "new"}]}),
        ("a.b.k", {"a": {"b": True}}, {"a": {"b": True}}),
        ("k", True, True),
        ("[*].k", [{"k": "old"}, False], [{"k": "new"}, False]),
        ("a['j','k']", {"a": True}, {"a": True}),
        ("$..a.k", {"x": {"a": False}}, {"x": {"a": False}}),
        ("$..k", {"k": "old", "on": "yes"}, {"k": "new", "on": "yes"}),
        ("$..k", {"k": "old", "on": None}, {"k": "new", "on": None}),
        ("$..k", {"a": [], "b": {}}, {"a": [], "b": {}}),
        ("k", {"k": True}, {"k": "new"}),
        ("a.k", {"a": {"k": False}, "b": True}, {"a": {"k": "new"}, "b": True}),
        ("a.k", {"a": None}, {"a": None}),
        ("a.*", {"a": True}, {"a": True}),
        ("a.b.k", {"a": True}, {"a": True}),
        ("a[0]", {"a": [True, False]}, {"a": ["new", False]}),
        ("*.k", {"a": {"k": "old"}, "b": "true"}, {"a": {"k": "new"}, "b": "true"}),
    ],
)
def test_update(path, data, expected):
    assert parse(path).update(data, "new") == expected


def test_find():
    assert [match.value for match in parse("$..k").find({"k": "old", "on": True})] == ["old"]
