import pytest
from simpleeval import InvalidExpression, simple_eval


@pytest.mark.parametrize(
    "expression,options",
    [
        ("float(1)", {"functions": {}}),
        ("str(x)", {"functions": {}, "names": {"x": 1}}),
        ("1 + randint(3)", {"functions": {}}),
        ("rand()", {"functions": {}}),
        ("1 + 2", {"operators": {}}),
        ("-x", {"operators": {}, "names": {"x": 1}}),
        ("int(2) * 3", {"operators": {}, "functions": {}}),
        ("int(1)", {"functions": {"abs": abs}}),
        ("abs(1)", {}),
        ("abs(1)", {"functions": None}),
        ("y", {"names": {"x": 1}}),
    ],
)
def test_refused(expression, options):
    with pytest.raises(InvalidExpression):
        simple_eval(expression, **options)


@pytest.mark.parametrize(
    "expression,options,expected",
    [
        ("int(2.5)", {}, 2),
        ("int(x)", {"names": {"x": 1.5}}, 1),
        ("abs(-2)", {"functions": {"abs": abs}}, 2),
        ("1 + 2", {"operators": None}, 3),
        ("str(1)", {"names": {}}, "1"),
        ("float(1)", {"functions": None}, 1.0),
    ],
)
def test_allowed(expression, options, expected):
    assert simple_eval(expression, **options) == expected
