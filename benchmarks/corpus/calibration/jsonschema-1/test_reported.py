from jsonschema import Draft7Validator


def test_row_with_surplus_columns_is_invalid():
    schema = {"items": [{"type": "string"}, {"type": "number"}], "additionalItems": False}
    errors = list(Draft7Validator(schema).iter_errors(["bolt", 0.2, "steel", 40]))
    assert [error.validator for error in errors] == ["additionalItems"]
