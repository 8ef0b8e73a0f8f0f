import pytest
from werkzeug.routing import parse_converter_args


@pytest.mark.parametrize(
    "text", ["a b", "min=-1", "x:3", "one, two|three", "length==4", "?a", "a=1 b=2", "en-gb, de", "(a, b"]
)
def test_refused(text):
    with pytest.raises(ValueError):
        parse_converter_args(text)


@pytest.mark.parametrize(
    "text, count",
    [
        ("a", 1),
        ("a,b", 2),
        ("a,   b", 2),
        ("min=1, max=9", 2),
        ("length = 4", 1),
        ("'a;b'", 1),
        ('"x y", z', 2),
        ("1.5, True, None", 3),
        (" a ", 1),
        ("sep='-'", 1),
    ],
)
def test_parsed(text, count):
    assert sum(map(len, parse_converter_args(text))) == count
