"""Rewrites every string of a report."""

import dataclasses
from collections.abc import Callable
from typing import Any, TypeVar, cast

T = TypeVar("T")


def map_strings(model: T, change: Callable[[str, str], str]) -> T:
    """`change` is given a field's name and its text. The whole model is walked, later fields included."""

    def walk(value: Any, field: str) -> Any:
        if isinstance(value, tuple):
            return tuple(walk(item, field) for item in value)
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            return dataclasses.replace(
                value, **{name: walk(part, name) for name, part in vars(value).items()}
            )
        return change(field, value) if isinstance(value, str) else value

    return cast(T, walk(model, ""))
