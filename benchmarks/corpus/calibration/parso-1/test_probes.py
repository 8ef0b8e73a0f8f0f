import parso
import pytest


@pytest.mark.parametrize("template", ["def f({}): pass\n", "g = lambda {}: 0\n"])
@pytest.mark.parametrize(
    "parameters, errors",
    [
        ("a=1, *, b", 0),
        ("*, a=1, b", 0),
        ("*rest, key", 0),
        ("a, b=2, *rest, c, **more", 0),
        ("a, *, b, c=1, d", 0),
        ("a, b", 0),
        ("a, b=1", 0),
        ("a, *, b", 0),
        ("*, a, b=1", 0),
        ("a=1, *, b=2", 0),
        ("a, *rest, key=None", 0),
        ("a=1, *rest, **more", 0),
        ("a=1, b", 1),
        ("a, b=1, c, *, d", 1),
    ],
)
def test_error_count(template, parameters, errors):
    grammar = parso.load_grammar(version="3.8")
    assert len(list(grammar.iter_errors(grammar.parse(template.format(parameters))))) == errors
