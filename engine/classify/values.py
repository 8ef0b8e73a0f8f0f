"""The probe's digests of values, decoded."""

import json
from functools import lru_cache
from typing import NamedTuple

ERROR = "\0"
IMPURE = "\0impure"


class Value(NamedTuple):
    type: str = ""
    """Empty where evaluating the term raised."""
    size: int | None = None
    truth: bool | None = None
    number: int | float | None = None
    text: str | None = None
    elements: tuple[str, ...] | None = None
    """The types in a container."""

    @property
    def is_opaque(self) -> bool:
        return self.number is None and self.size is None and self.type != "NoneType"

    @property
    def source(self) -> str | None:
        """An expression for an equal value, if it is simple enough to have one."""
        if self.type == "NoneType":
            return "None"
        if self.number is not None:
            return repr(self.number) if self.number - self.number == 0 else f"float('{self.number}')"
        if self.type == "str" and self.text is not None:
            return repr(self.text)
        return (
            {"list": "[]", "tuple": "()", "dict": "{}", "set": "set()"}.get(self.type)
            if self.size == 0
            else None
        )


@lru_cache(maxsize=1 << 16, typed=True)
def decode(raw: object) -> Value:
    if raw is None:
        return Value("NoneType", truth=False)
    if isinstance(raw, int | float):
        return Value(type(raw).__name__, truth=bool(raw), number=raw)
    assert isinstance(raw, str)
    if not raw.startswith("\0"):
        return Value("str", len(raw), bool(raw), text=raw)
    if raw in (ERROR, IMPURE):
        return Value()
    name, size, truth, scalar, elements = json.loads(raw[1:])
    number, text = (None, scalar) if isinstance(scalar, str) else (scalar, None)
    return Value(name, size, truth, number, text, None if elements is None else tuple(elements))
