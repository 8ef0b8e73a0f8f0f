import fastjsonschema
import pytest


@pytest.mark.parametrize(
    "banned", [{}, True, {"type": ["null", "boolean", "number", "string", "array", "object"]}], ids=str
)
@pytest.mark.parametrize("value", [0, 0.0, "", None, False, [], {}, 1, "x", True, [0]], ids=repr)
def test_rejected(banned, value):
    with pytest.raises(fastjsonschema.JsonSchemaValueException):
        fastjsonschema.validate({"not": banned}, value)


@pytest.mark.parametrize("value", [0, None, [], 3], ids=repr)
def test_accepted(value):
    assert fastjsonschema.validate({"not": {"type": "string"}}, value) == value
