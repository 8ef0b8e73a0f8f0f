from cerberus import Validator
from cerberus.schema import SchemaRegistry


def test_port_that_is_no_number_is_rejected():
    registry = SchemaRegistry({"endpoint": {"host": {"type": "string"}, "port": {"coerce": int}}})
    validator = Validator({"server": {"type": "dict", "schema": "endpoint"}}, schema_registry=registry)
    assert not validator.validate({"server": {"host": "alpha", "port": "eighty"}})
