import pytest
from voluptuous import ALLOW_EXTRA, PREVENT_EXTRA, REMOVE_EXTRA, Any, In, Invalid, Match, Optional, Schema

KEYS = {
    "any": (Any("x", "y"), "x"),
    "match": (Match(r"^env_"), "env_home"),
    "in": (In(["left", "right"]), "left"),
    "type": (int, 7),
    "literal": ("size", "size"),
    "optional": (Optional("size"), "size"),
}


@pytest.mark.parametrize("extras", [{}, {"note": "hi"}, {"p": None, "q": [1]}], ids=str)
@pytest.mark.parametrize("key", KEYS)
def test_extra_keys_are_allowed(key, extras):
    schema_key, known = KEYS[key]
    data = {known: 1, **extras}
    assert Schema({schema_key: int}, extra=ALLOW_EXTRA)(data) == data


@pytest.mark.parametrize("key", KEYS)
def test_extra_keys_are_refused(key):
    schema_key, known = KEYS[key]
    with pytest.raises(Invalid):
        Schema({schema_key: int}, extra=PREVENT_EXTRA)({known: 1, "note": "hi"})


@pytest.mark.parametrize("key", ["literal", "optional"])
def test_extra_keys_are_removed(key):
    schema_key, known = KEYS[key]
    assert Schema({schema_key: int}, extra=REMOVE_EXTRA)({known: 1, "note": "hi"}) == {known: 1}
