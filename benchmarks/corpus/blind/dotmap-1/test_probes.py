import pytest
from dotmap import DotMap

DATA = {"colour": "red", "size": 0, "box": {"depth": 2}, "parts": [{"depth": 1}]}


@pytest.mark.parametrize("dynamic", [True, False])
@pytest.mark.parametrize("name", ["colour", "size", "box", "items", "weight", "Colour", "_hidden"])
def test_hasattr(name, dynamic):
    assert hasattr(DotMap(DATA, _dynamic=dynamic), name) == (dynamic or name in DATA or name == "items")


@pytest.mark.parametrize("name, present", [("depth", True), ("width", False), ("colour", False)])
@pytest.mark.parametrize("in_list", [True, False])
def test_nested(name, present, in_list):
    outer = DotMap(DATA, _dynamic=False)
    inner = outer.parts[0] if in_list else outer.box
    assert (getattr(inner, name, None) is not None) == present


def test_special_name():
    assert not hasattr(DotMap(DATA, _dynamic=False), "__fspath__")


def test_item_lookup():
    with pytest.raises(KeyError):
        DotMap(DATA, _dynamic=False)["weight"]
