import pytest
from mako.template import Template

EXPRESSIONS = [
    ("{n: n * 2 for n in xs}", {1: 2, 2: 4}),
    ("{n: str(n) for n in xs if n > 1}", {2: "2"}),
    ("{k: v for k, v in zip(xs, 'ab')}", {1: "a", 2: "b"}),
    ("{n + 1: n for n in xs}", {2: 1, 3: 2}),
    ("{str(n): 0 for n in xs}", {"1": 0, "2": 0}),
    ("{(n, n): n for n in xs}", {(1, 1): 1, (2, 2): 2}),
    ("{'last': n for n in xs}", {"last": 2}),
    ("{n.real: None for n in xs}", {1: None, 2: None}),
    ("[n + 1 for n in xs]", [2, 3]),
    ("{xs[0] + 1: 5}", {2: 5}),
]


@pytest.mark.parametrize(
    "frame",
    [
        "<%\ndef f(xs):\n    return EXPR\n%>${f(xs)}",
        "<% f = lambda xs: EXPR %>${f(xs)}",
        "<% r = EXPR %>${r}",
    ],
    ids=["def", "lambda", "block"],
)
@pytest.mark.parametrize("expression, expected", EXPRESSIONS, ids=str)
def test_expression_is_rendered(frame, expression, expected):
    assert Template(frame.replace("EXPR", expression)).render(xs=[1, 2]) == str(expected)
