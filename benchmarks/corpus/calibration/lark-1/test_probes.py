from math import prod

import pytest
from lark import Lark

RULES = """
_two: a | b
_three: a | b | c
_one: a
two: a | b
a: "x"
b: "x"
c: "x"
"""
WAYS = {"_two": 2, "_three": 3, "_one": 1, "two": 2, "a": 1}


def readings(tree):
    counts = [readings(child) for child in tree.children]
    return sum(counts) if tree.data == "_ambig" else prod(counts)


@pytest.mark.parametrize(
    "body",
    [
        "_two _two",
        "_two _three",
        "_three _two",
        "_three _three",
        "_two _two _two",
        "_two a _two",
        "_one _two _three",
        "two _two _two",
        "_two",
        "_three",
        "_two _one",
        "a _three",
        "_one _one",
        "two two",
        "two _two",
        "_three two a",
        "a a",
    ],
)
def test_no_reading_is_lost(body):
    parts = body.split()
    tree = Lark(f"start: {body}\n{RULES}", ambiguity="explicit").parse("x" * len(parts))
    assert readings(tree) == prod(WAYS[part] for part in parts)
