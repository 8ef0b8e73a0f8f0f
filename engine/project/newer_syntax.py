"""Syntax that only the project's Python can parse.

The probe sends the tree. An expression that this Python cannot write and read back becomes a name that spells
its source, and is turned back on the way to the probe or the report.
"""

import ast
import json
import re
from collections.abc import Callable
from typing import Any

_PREFIX = "_whyred_source_"
_STAND_IN = re.compile(rf"{_PREFIX}((?:[0-9a-f]{{2}})+)_")
_POSITION = ("lineno", "col_offset", "end_lineno", "end_col_offset")
# These have gained forms, such as `{**a for a in b}` and quotes within an f-string.
_GROWN = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp, ast.JoinedStr)


def rebuild(data: Any, text: str) -> Any:
    """The syntax tree of `text`, from the probe's JSON."""
    if isinstance(data, list):
        return [rebuild(item, text) for item in data]
    if not isinstance(data, dict):
        return data
    position = {name: data[name] for name in _POSITION if name in data}
    kind = getattr(ast, data["_"], None)
    if not (isinstance(kind, type) and issubclass(kind, ast.AST)):
        return ast.Pass(**position) if data["_"] == "TypeAlias" else _stand_in(text, position)
    if kind is ast.Constant:
        value = float("inf") if data["value"] == "inf" else ast.literal_eval(data["value"])
        return ast.Constant(value, **position)
    node = kind(**{name: rebuild(data.get(name, []), text) for name in kind._fields}, **position)
    return _stand_in(text, position) if isinstance(node, _GROWN) and not _reads_back(node) else node


def _reads_back(node: ast.expr) -> bool:
    try:
        ast.parse(ast.unparse(node))
    except (SyntaxError, ValueError, TypeError, AttributeError):
        return False
    return True


def _stand_in(text: str, position: dict[str, Any]) -> ast.Name:
    source = ast.get_source_segment(text, ast.Pass(**position)) or "None"
    source = f"({source})" if "\n" in source else source
    return ast.Name(f"{_PREFIX}{source.encode().hex()}_", ast.Load(), **position)


def as_written(text: str, quote: Callable[[str], str] = str) -> str:
    return _STAND_IN.sub(lambda found: quote(bytes.fromhex(found[1]).decode(errors="replace")), text)


def as_written_in_json(text: str) -> str:
    return as_written(text, lambda source: json.dumps(source)[1:-1])
