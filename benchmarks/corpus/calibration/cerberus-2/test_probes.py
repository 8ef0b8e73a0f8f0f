import pytest
from cerberus import Validator
from cerberus.schema import SchemaRegistry

PART = {
    "count": {"coerce": int},
    "ratio": {"coerce": [str.strip, float]},
    "serial": {"readonly": True},
    "name": {"type": "string", "maxlength": 4},
}
REGISTRY = SchemaRegistry({"part": PART, "derived": {"double": {"default_setter": lambda doc: 1 / 0}}})


def validate(rules, value, **options):
    return Validator({"f": rules}, schema_registry=REGISTRY).validate({"f": value}, **options)


@pytest.mark.parametrize("schema", ["part", PART], ids=["named", "inline"])
@pytest.mark.parametrize(
    "value, valid",
    [
        ({"count": "many"}, False),
        ({"count": [1], "name": "bolt"}, False),
        ({"ratio": " half "}, False),
        ({"serial": 5}, False),
        ({"count": "3", "ratio": " 0.5"}, True),
        ({"name": "washer"}, False),
        ({"colour": "red"}, False),
    ],
)
def test_subdocument(schema, value, valid):
    assert validate({"type": "dict", "schema": schema}, value) is valid


@pytest.mark.parametrize("counts, valid", [(["1", "2"], True), (["1", "x"], False)])
def test_list_of_subdocuments(counts, valid):
    rules = {"type": "list", "schema": {"type": "dict", "schema": "part"}}
    assert validate(rules, [{"count": count} for count in counts]) is valid


@pytest.mark.parametrize("count, valid", [("1", True), ("", False)])
def test_mapping_of_subdocuments(count, valid):
    rules = {"type": "dict", "valuesrules": {"type": "dict", "schema": "part"}}
    assert validate(rules, {"a": {"count": count}}) is valid


@pytest.mark.parametrize("value, valid", [({"double": 2}, True), ({}, False)])
def test_default_setter(value, valid):
    assert validate({"type": "dict", "schema": "derived"}, value) is valid


def test_without_normalization():
    assert not validate({"type": "dict", "schema": "part"}, {"serial": 5}, normalize=False)
