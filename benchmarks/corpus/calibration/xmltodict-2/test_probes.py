import pytest
from xmltodict import unparse


@pytest.mark.parametrize(
    "comment",
    ["--", "a--b", "-- note", "note --", "----", "to do-", "-", "1 - 2 -", ["fine", "x--y"]],
    ids=repr,
)
def test_refused(comment):
    with pytest.raises(ValueError):
        unparse({"a": {"#comment": comment, "b": "1"}})


@pytest.mark.parametrize(
    "comment",
    [
        "plain",
        "well-known",
        "-f",
        "a - b - c",
        "- - x",
        "ends- ",
        "a\u2014b",
        "run with force",
        -5,
        ["one", "two"],
    ],
    ids=repr,
)
def test_written(comment):
    assert "<!--" in unparse({"a": {"#comment": comment, "b": "x--y"}})
