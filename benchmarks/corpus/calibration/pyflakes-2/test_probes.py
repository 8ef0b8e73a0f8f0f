import ast

import pytest
from pyflakes.checker import Checker


@pytest.mark.parametrize(
    "body, warnings",
    [
        ("return [n := n * 2 for _ in xs]", 0),
        ("return {(n := n + x) for x in xs}", 0),
        ("return sum((n := max(n, x)) for x in xs)", 0),
        ("return {x: (n := n - 1) for x in xs}", 0),
        ("t = 0; return [t := t + x for x in xs]", 0),
        ("return [[n := n + y for y in x] for x in xs]", 0),
        ("return [x for x in xs if (n := n - x) > 0]", 0),
        ("print(n); return [n := x for x in xs]", 0),
        ("return [y for x in xs if (y := x + n)]", 0),
        ("return [y := x for x in xs]", 1),
        ("print([y := x for x in xs]); return y", 0),
        ("return (n := n + 1)", 0),
        ("return (y := n + 1)", 1),
        ("return [n + x for x in xs]", 0),
        ("return [n for n in xs]", 0),
        ("n = n + 1; return xs", 0),
        ("t = 0; return xs", 1),
        ("print([n := n + x for x in xs]); return n", 0),
    ],
)
def test_warnings(body, warnings):
    assert len(Checker(ast.parse(f"def f(xs, n):\n    {body}\n")).messages) == warnings
