import pytest
from xmltodict import unparse


def without_empty_lists(value):
    if isinstance(value, list):
        return [without_empty_lists(each) for each in value]
    if isinstance(value, dict):
        return {key: without_empty_lists(each) for key, each in value.items() if each != []}
    return value


@pytest.mark.parametrize("pretty", [True, False])
@pytest.mark.parametrize(
    "content",
    [
        {"a": []},
        {"a": [], "b": []},
        {"#text": "hi", "a": []},
        {"a": {"b": []}},
        {"a": [{"b": "1"}, {"b": []}]},
        {"x": "1", "y": {"@k": "v", "z": []}},
        {"a": {"b": {"c": []}}},
        {"a": [], "b": "1"},
        {"a": ["1"], "b": []},
        {"a": None},
        {"a": {}},
        {"a": ""},
        {"a": ["1", "2"]},
        {"@k": "v"},
    ],
    ids=repr,
)
def test_empty_lists_leave_no_trace(content, pretty):
    assert unparse({"r": content}, pretty=pretty) == unparse(
        {"r": without_empty_lists(content)}, pretty=pretty
    )
