from dataclasses import dataclass
from enum import Enum
from typing import Any, Optional

import pytest
from attrs import define, field, make_class
from cattrs import Converter


@define
class Point:
    x: int


@dataclass
class Size:
    width: int


class Colour(Enum):
    RED = "red"


def unstructured(annotation, value):
    holder = make_class("Holder", {"item": field(type=annotation)})
    return Converter().unstructure(holder(value))["item"]


@pytest.mark.parametrize("annotation", [Optional[Any], Any | None], ids=["optional", "union"])
@pytest.mark.parametrize(
    "value, plain",
    [
        (Point(1), {"x": 1}),
        (Size(2), {"width": 2}),
        (Colour.RED, "red"),
        ([Point(1), 3], [{"x": 1}, 3]),
        (None, None),
        (5, 5),
        ("text", "text"),
        ([1, 2], [1, 2]),
        ({"a": 1}, {"a": 1}),
    ],
)
def test_untyped(annotation, value, plain):
    assert unstructured(annotation, value) == plain


@pytest.mark.parametrize("value, plain", [(Point(1), {"x": 1}), (Colour.RED, "red"), (5, 5)])
def test_typed(value, plain):
    assert unstructured(Optional[type(value)], value) == plain
