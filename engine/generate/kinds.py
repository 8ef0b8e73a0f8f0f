"""Tells a variant that a user might write from one that hands the code a value of the wrong kind."""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from whyred.engine.generate.assertions import callee_name

Use = tuple[object, ...]
"""Where a test puts a value: a callee and one of its arguments, or a variable; then the way into it."""

# Whoever takes one of a kind mostly takes the others.
KINDS: dict[type, str] = {
    int: "number",
    float: "number",
    complex: "number",
    bool: "flag",
    str: "text",
    bytes: "bytes",
    type(None): "none",
    ast.JoinedStr: "text",
    ast.List: "items",
    ast.Tuple: "items",
    ast.Set: "items",
    ast.Dict: "mapping",
}
OBJECT, NEGATIVE = "object", "negative"
ANYTHING = ("Any", "object", "Hashable")


def _values(node: ast.expr, use: Use, known: Mapping[str, ast.expr]) -> Iterator[tuple[Use, str]]:
    if isinstance(node, ast.Name) and node.id in known:
        yield from _values(known[node.id], use, {})
    elif isinstance(node, ast.UnaryOp):
        yield from [(use, NEGATIVE)] if isinstance(node.op, ast.USub) else ()
        yield from _values(node.operand, use, known)
    else:
        yield use, KINDS.get(type(node.value) if isinstance(node, ast.Constant) else type(node), OBJECT)
        for item in getattr(node, "elts", ()):
            yield from _values(item, (*use, "item"), known)
        if isinstance(node, ast.Dict):
            for role, parts in (("key", node.keys), ("value", node.values)):
                for part in filter(None, parts):
                    yield from _values(part, (*use, role), known)


def _assigned(node: ast.AST) -> Iterable[tuple[ast.expr, ast.expr]]:
    match node:
        case ast.Assign(targets=[ast.Tuple(elts=targets)], value=value):
            # The parts of a text or of a call's result are taken to be like the whole.
            return zip(targets, getattr(value, "elts", [value] * len(targets)), strict=False)
        case ast.Assign(targets=[target, *_], value=value):
            return [(target, value)]
    return ()


def uses_in(nodes: Sequence[ast.AST], known: Mapping[str, ast.expr]) -> Iterator[tuple[Use, str]]:
    """Each value that a test passes or stores, with its kind. `known` are its parameters."""
    assignments = [pair for node in nodes for pair in _assigned(node)]
    known = {**known, **{name.id: value for name, value in assignments if isinstance(name, ast.Name)}}
    passed = set()
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        for slot, value in (*enumerate(call.args), *((word.arg, word.value) for word in call.keywords)):
            passed.add(getattr(value, "id", None))
            yield from _values(value, (callee_name(call), slot), known)
    for target, value in assignments:
        if (name := getattr(target, "attr", None) or ast.unparse(target)) not in passed:
            yield from _values(value, ("=", name), known)


def admits_anything(hint: ast.expr) -> bool:
    return ast.unparse(hint).strip("'").rpartition(".")[2] in ANYTHING


def _hinted(hint: ast.expr) -> set[str]:
    if admits_anything(hint):
        return set(KINDS.values())
    names = set(re.findall(r"\w+", ast.unparse(hint).lower()))
    names |= {"nonetype"} if names & {"none", "optional"} else set()
    return {kind for each, kind in KINDS.items() if each.__name__.lower() in names}


class Kinds:
    """The kinds of value that real tests and type hints show at each use."""

    def __init__(self, minds_signs: bool = False) -> None:
        """With `minds_signs`, a negative number is a kind of its own."""
        self._anywhere = (OBJECT,) if minds_signs else (OBJECT, NEGATIVE)
        self._shown: dict[Use, set[str]] = {}

    def add(self, uses: Iterable[tuple[Use, str]]) -> None:
        for use, kind in uses:
            self._shown.setdefault(use, set()).add(kind)

    def add_parameter(self, uses: Sequence[Use], hint: ast.expr | None, default: ast.expr | None) -> None:
        """`uses` are its name and its position. A signature only widens what tests show there."""
        shown = {kind for use in uses for kind in self._shown.get(use, ())}
        if shown:
            shown |= {kind for use, kind in _values(default, (), {}) if not use} if default else set()
            shown |= _hinted(hint) if hint else set()
            self._shown |= dict.fromkeys(uses, shown)

    def _fits(self, use: Use, kind: str) -> bool:
        shown = self._shown.get(use, set())
        # None says nothing of what stands there otherwise.
        return kind in (*shown, *self._anywhere) or shown <= {"none"} or (kind == "text" and "bytes" in shown)

    def is_plausible(self, nodes: Sequence[ast.AST]) -> bool:
        return all(self._fits(use, kind) for use, kind in uses_in(nodes, {}))
