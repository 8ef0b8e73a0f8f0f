"""What the engine needs to know of a collected test."""

from __future__ import annotations

import inspect
import os
import sys
from typing import Any

from ..project import Project
from ..protocol import Definition, TestFacts, Written
from ..spelling import as_users
from . import examples

LONGEST_SOURCE = 2000
# Values whose repr rebuilds them, once these are imported.
VALUE_MODULES = {
    "datetime": "import datetime",
    "decimal": "from decimal import Decimal",
    "fractions": "from fractions import Fraction",
}


def _rebuildable(value: object, imports: set[str], depth: int = 0) -> bool:
    if type(value) in (list, tuple, set, dict):
        items: Any = value
        parts = [*items, *items.values()] if type(value) is dict else items
        return (
            depth < 6 and len(items) < 100 and all(_rebuildable(part, imports, depth + 1) for part in parts)
        )
    if type(value).__module__ in VALUE_MODULES and getattr(value, "tzinfo", None) is None:
        imports.add(VALUE_MODULES[type(value).__module__])
        return True
    if isinstance(value, (str, bytes)) and len(value) > LONGEST_SOURCE:
        return False
    if isinstance(value, str) and as_users(value) != value:
        # A path into this copy of the project is another file, and another text, to the twin.
        return False
    if type(value) is int:
        return value.bit_length() < 1000
    return type(value) in (str, bytes, bool, type(None)) or (type(value) is float and value - value == 0)


def as_source(values: dict[str, object]) -> Written:
    """Those that can be written down."""
    found = {}
    for name, value in values.items():
        imports: set[str] = set()
        if _rebuildable(value, imports) and len(repr(value)) <= LONGEST_SOURCE:
            found[name] = repr(value), sorted(imports)
    return found


def definition(item: Any, project: Project) -> Definition | None:
    handle = examples.handle_of(item)
    function = handle.inner_test if handle else getattr(item, "obj", None)
    code = getattr(inspect.unwrap(function), "__code__", None) if function else None
    name = project.name_of(code.co_filename) if code else None
    return (name, code.co_firstlineno) if code and name else None


def outline(item: Any, project: Project) -> tuple[Definition | None, Written, bool]:
    parameters = as_source(dict(getattr(getattr(item, "callspec", None), "params", {})))
    return definition(item, project), parameters, examples.handle_of(item) is not None


def describe_test(item: Any, project: Project) -> TestFacts:
    module = vars(item.module) if getattr(item, "module", None) else {}
    return {
        "definition": definition(item, project),
        "hypothesis": examples.handle_of(item) is not None,
        "arguments": as_source(dict(getattr(item, "funcargs", None) or {})),
        "constants": as_source({name: value for name, value in module.items() if name[:2] != "__"}),
        "names": [name for name in module if name.isidentifier()],
    }


def own_timeout(item: Any) -> float | None:
    """The limit that pytest-timeout would set for this test."""
    config = item.config
    if "pytest_timeout" not in sys.modules or not hasattr(config.option, "timeout"):
        return None
    marker = item.get_closest_marker("timeout")
    given = [*marker.args[:1], marker.kwargs.get("timeout")] if marker else []
    given += [config.getvalue("timeout"), os.environ.get("PYTEST_TIMEOUT"), config.getini("timeout")]
    return next((float(value) for value in given if value not in (None, "")), None)
