import pytest
from lark import Lark

RULES = """
a: X
b: X
pair: X X
X: "x"
Y: "y"
"""


@pytest.mark.parametrize(
    "body, text",
    [
        ("X | a", "x"),
        ("a | X", "x"),
        ("a | b | X", "x"),
        ("X X | pair", "xx"),
        ("Y X | Y a", "yx"),
        ("a X | X a", "xx"),
        ("X (X | b)", "xx"),
        ("Y | X | a", "x"),
        ("X", "x"),
        ("a", "x"),
        ("a | b", "x"),
        ("a b | pair", "xx"),
        ("X Y | a Y", "xy"),
        ("Y | a", "x"),
        ("Y | X | a", "y"),
        ("X X | a", "xx"),
    ],
)
def test_resolved(body, text):
    assert Lark(f"start: {body}\n{RULES}").parse(text).data == "start"


@pytest.mark.parametrize("body", ["X | a", "a | b"])
def test_explicit(body):
    assert Lark(f"start: {body}\n{RULES}", ambiguity="explicit").parse("x").data == "_ambig"
