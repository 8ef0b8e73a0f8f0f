import json

import fastjsonschema


def test_exported_schema_can_be_used():
    schema = json.loads(
        '{"properties": {"age": {"minimum": 0.0}, "name": {"type": "string", "maxLength": 20.0}}}'
    )
    assert fastjsonschema.validate(schema, {"age": 36, "name": "Ada"}) == {"age": 36, "name": "Ada"}
