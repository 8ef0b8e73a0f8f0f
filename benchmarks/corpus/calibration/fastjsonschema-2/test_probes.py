import fastjsonschema
import pytest


@pytest.mark.parametrize("limit", [2.0, 2], ids=repr)
@pytest.mark.parametrize(
    "keyword, value",
    [
        ("minLength", "abc"),
        ("maxLength", "ab"),
        ("minItems", [1, 2]),
        ("maxItems", []),
        ("minProperties", {"a": 1, "b": 2}),
        ("maxProperties", {"a": 1}),
        ("maxLength", 12345),
        ("minimum", 3),
        ("maximum", 1.5),
        ("multipleOf", 4),
    ],
    ids=str,
)
def test_accepted(keyword, value, limit):
    assert fastjsonschema.validate({keyword: limit}, value) == value
