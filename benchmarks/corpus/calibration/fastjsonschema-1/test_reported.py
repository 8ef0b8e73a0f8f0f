import fastjsonschema
import pytest


def test_forbidden_property_is_rejected():
    schema = {"type": "object", "properties": {"name": {"type": "string"}, "legacy_id": {"not": {}}}}
    with pytest.raises(fastjsonschema.JsonSchemaValueException):
        fastjsonschema.validate(schema, {"name": "Ada", "legacy_id": 0})
