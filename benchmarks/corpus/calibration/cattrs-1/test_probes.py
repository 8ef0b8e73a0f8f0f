from dataclasses import KW_ONLY, dataclass, field

import attrs
import pytest
from cattrs import Converter


@dataclass(kw_only=True)
class Whole:
    a: int
    b: int


@dataclass
class Last:
    a: int
    b: int = field(kw_only=True)


@dataclass
class Marker:
    a: int
    _: KW_ONLY
    b: int


@dataclass(kw_only=True, frozen=True)
class OneDefault:
    a: int
    b: int = 0


@dataclass
class Inherits(Whole):
    c: int = 0


@dataclass(kw_only=True, slots=True)
class Slotted:
    a: int = 0
    b: int


@dataclass(kw_only=True)
class AllDefaults:
    a: int = 0
    b: int = 0


@dataclass
class DefaultedKeyword:
    a: int
    b: int = field(kw_only=True, default_factory=int)


@dataclass
class Plain:
    a: int
    b: int


@attrs.define(kw_only=True)
class Attrs:
    a: int
    b: int


@pytest.mark.parametrize("detailed", [False, True])
@pytest.mark.parametrize(
    "cls", [Whole, Last, Marker, OneDefault, Inherits, Slotted, AllDefaults, DefaultedKeyword, Plain, Attrs]
)
def test_structure(cls, detailed):
    assert Converter(detailed_validation=detailed).structure({"a": "1", "b": 2}, cls) == cls(a=1, b=2)
