import pytest
from simpleeval import NameNotDefined, simple_eval

VALUES = {"price": 4, "count": 3}
FUNCTIONS = {"apply": lambda f, x: f(x), "double": lambda x: 2 * x, "neg": lambda x: -x, "text": str}


def lookup(node):
    if node.id in VALUES:
        return VALUES[node.id]
    raise NameNotDefined(node.id, "")


def by_key(node):
    return VALUES[node.id]


@pytest.mark.parametrize(
    "expression,expected",
    [
        ("apply(neg, count)", -3),
        ("apply(text, 5)", "5"),
        ("price + apply(double, 1)", 6),
        ("1 if neg else 2", 1),
        ("double == double", True),
        ("apply(neg, double(price))", -8),
        ("neg != text", True),
        ("double(price)", 8),
        ("price * count", 12),
        ("neg(double(count))", -6),
        ("price if count else double", 4),
        ("text(count)", "3"),
    ],
)
@pytest.mark.parametrize("names", [lookup, VALUES])
def test_value(names, expression, expected):
    assert simple_eval(expression, names=names, functions=FUNCTIONS) == expected


@pytest.mark.parametrize("expression", ["missing", "apply(triple, 1)", "price + tax"])
def test_unknown_name(expression):
    with pytest.raises(NameNotDefined):
        simple_eval(expression, names=lookup, functions=FUNCTIONS)


def test_callable_that_raises_key_error():
    assert simple_eval("double(count)", names=by_key, functions=FUNCTIONS) == 6
