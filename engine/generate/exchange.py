"""Puts another value where a variant has a given one."""

import ast
import re
from collections.abc import Iterator

from whyred.engine.generate.mutate import is_literal, source_of, variable_slots
from whyred.engine.project.source import expression, parse


def _rewritten(source: str, inputs_only: bool, changes: dict[str, str], part: tuple[str, str] | None) -> str:
    function = parse(source).body[0]
    for slot in variable_slots(function, inputs_only):
        if is_literal(slot.node) and not isinstance(slot.parent, ast.JoinedStr):
            value = ast.literal_eval(slot.node)
            if repr(value) in changes:
                slot.put(expression(changes[repr(value)]))
            elif part and isinstance(value, str):
                word = rf"(?<!\w){re.escape(part[0])}(?!\w)"
                slot.put(ast.Constant(re.sub(word, part[1].replace("\\", r"\\"), value)))
    return source_of(function) or source


def exchanged(source: str, inputs_only: bool, old: str, new: str) -> Iterator[str]:
    """`source` with the literal `new` for `old`, also as a word in a text; and with the two swapped."""
    first, second = (getattr(expression(each), "value", None) for each in (old, new))
    part = (first, second) if first and isinstance(first, str) and isinstance(second, str) else None
    yield _rewritten(source, inputs_only, {old: new}, part)
    yield _rewritten(source, inputs_only, {old: new, new: old}, None)
