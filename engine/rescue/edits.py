"""The small changes to one statement that a rescue experiment can try."""

import ast
import copy
from collections.abc import Iterator, Mapping
from typing import Any

from whyred.engine.classify.values import Value
from whyred.engine.project.source import Statement, own_expressions
from whyred.engine.runs import Edit, Location

Alternative = tuple[str, float]
"""Source to put in an expression's place, and its cost."""

COMPARISONS: dict[type[ast.cmpop], list[tuple[type[ast.cmpop], float]]] = {
    ast.Lt: [(ast.LtE, 0.4), (ast.Gt, 0.9)],
    ast.LtE: [(ast.Lt, 0.4), (ast.GtE, 0.9)],
    ast.Gt: [(ast.GtE, 0.4), (ast.Lt, 0.9)],
    ast.GtE: [(ast.Gt, 0.4), (ast.LtE, 0.9)],
    ast.Eq: [(ast.GtE, 0.8), (ast.LtE, 0.8), (ast.NotEq, 1.0)],
    ast.NotEq: [(ast.Gt, 0.8), (ast.Lt, 0.8), (ast.Eq, 1.0)],
    ast.Is: [(ast.IsNot, 1.0)],
    ast.IsNot: [(ast.Is, 1.0)],
    ast.In: [(ast.NotIn, 1.0)],
    ast.NotIn: [(ast.In, 1.0)],
}
OPERATORS: dict[type[ast.operator], list[type[ast.operator]]] = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add, ast.Div],
    ast.Div: [ast.FloorDiv, ast.Mult],
    ast.FloorDiv: [ast.Div, ast.Mod],
    ast.Mod: [ast.FloorDiv],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
}
CONFUSED = [
    ("int", "round"), ("min", "max"), ("any", "all"), ("floor", "ceil"), ("match", "fullmatch", "search"),
    ("split", "rsplit"), ("find", "rfind"), ("partition", "rpartition"), ("strip", "lstrip", "rstrip"),
    ("append", "extend"), ("startswith", "endswith"), ("lower", "upper"), ("bisect_left", "bisect_right"),
]  # fmt: skip
OPAQUE = (ast.Lambda, ast.Yield, ast.YieldFrom, ast.Await, ast.NamedExpr, ast.Starred)
SKIPPABLE = (ast.Expr, ast.Assign, ast.AugAssign, ast.Delete, ast.Break, ast.Continue)
MOST_SWAPS = 4


def plain_paths(statement: Statement) -> list[str]:
    """The variables and fields of the statement's function, whose types decide what is worth trying."""
    called = {id(node.func) for node in statement.function.nodes if isinstance(node, ast.Call)}
    nodes = [node for node in (*statement.nodes, *statement.function.nodes) if id(node) not in called]
    names = [node.id for node in nodes if isinstance(node, ast.Name)]
    fields = [
        f"{node.value.id}.{node.attr}"
        for node in nodes
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name)
    ]
    return list(dict.fromkeys([*names, *statement.function.parameters, *fields]))[:60]


def _with(node: Any, **fields: object) -> str:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return ast.unparse(changed)


def _walk(node: ast.AST, parent: ast.AST) -> Iterator[tuple[ast.expr, ast.AST]]:
    # Positions inside f-strings differ between Python versions.
    if isinstance(node, ast.expr) and not isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
        yield node, parent
    if not isinstance(node, ast.JoinedStr | ast.Lambda):
        for child in ast.iter_child_nodes(node):
            yield from _walk(child, node)


def _is_test(node: ast.expr, parent: ast.AST) -> bool:
    return node is getattr(parent, "test", None) or node in getattr(parent, "ifs", ())


class _Editor:
    def __init__(self, statement: Statement, values: Mapping[str, Value]) -> None:
        self._statement = statement
        self._values = values

    def _is_number(self, node: ast.expr, parent: ast.AST) -> bool:
        value = self._values.get(ast.unparse(node))
        if value and value.type:
            return value.number is not None and value.type != "bool"
        if isinstance(node, ast.BinOp):
            return (
                not isinstance(node.op, ast.Add | ast.Mod | ast.Mult)
                or self._is_number(node.left, node)
                or (self._is_number(node.right, node) and isinstance(node.op, ast.Add))
            )
        if isinstance(node, ast.Constant):
            return type(node.value) in (int, float)
        counts = isinstance(node, ast.Call) and getattr(node.func, "id", "") in (
            "len",
            "int",
            "round",
            "abs",
            "min",
            "max",
            "sum",
        )
        in_sum = isinstance(parent, ast.BinOp | ast.Slice) or (
            isinstance(parent, ast.Compare) and isinstance(parent.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE)
        )
        could_be = isinstance(node, ast.Call | ast.Subscript | ast.Attribute)
        return counts or (
            could_be and (in_sum or isinstance(parent, ast.keyword | ast.Assign | ast.AugAssign))
        )

    def _operators(self, node: ast.expr, parent: ast.AST) -> Iterator[Alternative]:
        if isinstance(node, ast.Compare):
            for index, operator in enumerate(node.ops):
                for other, cost in COMPARISONS[type(operator)]:
                    yield _with(node, ops=[*node.ops[:index], other(), *node.ops[index + 1 :]]), cost
            if ast.unparse(node.comparators[0]) == "None" and isinstance(node.ops[0], ast.Is | ast.IsNot):
                yield (
                    ast.unparse(
                        ast.UnaryOp(ast.Not(), node.left) if isinstance(node.ops[0], ast.Is) else node.left
                    ),
                    0.6,
                )
        elif isinstance(node, ast.BoolOp):
            yield _with(node, op=ast.Or() if isinstance(node.op, ast.And) else ast.And()), 0.9
            for dropped in node.values:
                rest = [value for value in node.values if value is not dropped]
                yield _with(node, values=rest) if len(rest) > 1 else ast.unparse(rest[0]), 0.8
            if isinstance(node.op, ast.Or) and len(node.values) == 2 and not _is_test(node, parent):
                given, fallback = map(ast.unparse, node.values)
                yield f"{fallback} if {given} is None else {given}", 0.5
        elif isinstance(node, ast.BinOp):
            yield from ((_with(node, op=other()), 0.8) for other in OPERATORS.get(type(node.op), ()))
            yield from (
                (ast.unparse(side), 0.7)
                for side in (node.left, node.right)
                if not isinstance(side, ast.Constant)
            )
            if isinstance(node.op, ast.Sub | ast.Div):
                yield _with(node, left=node.right, right=node.left), 0.9
        elif isinstance(node, ast.UnaryOp) and not isinstance(node.operand, ast.Constant):
            yield ast.unparse(node.operand), 1.0
            if isinstance(node.op, ast.Not) and ast.unparse(node.operand) in self._values:
                yield f"{ast.unparse(node.operand)} is None", 0.4
        elif isinstance(node, ast.Call):
            yield from self._calls(node)

    def _calls(self, node: ast.Call) -> Iterator[Alternative]:
        field = "attr" if isinstance(node.func, ast.Attribute) else "id"
        name = getattr(node.func, field, "")
        for other in (each for group in CONFUSED if name in group for each in group if each != name):
            function = copy.copy(node.func)
            setattr(function, field, other)
            yield _with(node, func=function), 0.6
        if len(node.args) == 1 and field == "id":
            yield ast.unparse(node.args[0]), 1.0
        elif (
            len(node.args) <= 1
            and isinstance(node.func, ast.Attribute)
            and ast.unparse(node.func.value) not in ("self", "super()")
        ):
            yield ast.unparse(node.func.value), 1.1
        elif len(node.args) == 2 and name != "isinstance":
            yield _with(node, args=node.args[::-1]), 1.0

    def _values_instead(self, node: ast.expr, parent: ast.AST) -> Iterator[Alternative]:
        text = ast.unparse(node)
        value = self._values.get(text, Value())
        if isinstance(node, ast.Constant):
            if isinstance(node.value, bool):
                yield repr(not node.value), 0.8
            elif isinstance(node.value, int):
                yield from ((repr(node.value + step), 0.7) for step in (1, -1))
            return
        if self._is_number(node, parent):
            yield from (
                (ast.unparse(ast.BinOp(node, sign(), ast.Constant(1))), 0.9) for sign in (ast.Add, ast.Sub)
            )
            yield from (
                (f"abs({text})", 1.0),
                (f"max(0, {text})", 1.0),
                (ast.unparse(ast.UnaryOp(ast.USub(), node)), 1.3),
                ("0", 1.5),
            )
            if value.type != "int":
                yield from ((f"{name}({text})", 0.9) for name in ("int", "round"))
        elif value.text is not None and isinstance(parent, ast.Compare | ast.Call | ast.Assign):
            yield from (
                (f"{text}.{method}()", 0.9)
                for method in ("strip", "lower")
                if getattr(value.text, method)() != value.text
            )
        elif value.type in ("list", "dict", "set") and isinstance(parent, ast.Assign | ast.Return | ast.For):
            yield f"{text}.copy()", 0.9
        if value.type and (_is_test(node, parent) or isinstance(parent, ast.BoolOp)) and value.type != "bool":
            yield f"{text} is not None", 0.4
        elif value.type and value.type not in ("module", "type", "function") and text != "self":
            alike = [
                name
                for name, other in self._values.items()
                if other.type == value.type and name not in (text, "self")
            ]
            # Variables with similar names are the ones that get mixed up.
            alike.sort(key=lambda name: -len(set(_syllables(name)) & set(_syllables(text))))
            yield from (
                (name, 1.0 if set(_syllables(name)) & set(_syllables(text)) else 1.2)
                for name in alike[:MOST_SWAPS]
            )

    def edits(self) -> Iterator[Edit]:
        statement = self._statement
        for root in own_expressions(statement.node):
            for node, parent in _walk(root, statement.node):
                if (
                    node is getattr(parent, "func", None)
                    or isinstance(node, ast.Slice)
                    or any(isinstance(part, OPAQUE) for part in ast.walk(node))
                ):
                    continue
                span = (node.lineno, node.col_offset, node.end_lineno or 0, node.end_col_offset or 0)
                at = (statement.location, type(node).__name__, span, ast.unparse(node))
                if _is_test(node, parent):
                    yield from (Edit(*at, forced, "branch", 1.0) for forced in ("True", "False"))
                is_result = isinstance(parent, ast.Return)
                for new, cost in dict(
                    (*self._operators(node, parent), *self._values_instead(node, parent))
                ).items():
                    # Writing the answer into the result rescues nothing.
                    if not (is_result and new in ("0", "True", "False")):
                        yield Edit(
                            *at,
                            new,
                            "replace",
                            cost + 0.4 * (is_result and not isinstance(node, ast.Compare)),
                        )
        yield from self._skips()

    def _skips(self) -> Iterator[Edit]:
        statement, node = self._statement, self._statement.node
        if isinstance(node, SKIPPABLE) or (isinstance(node, ast.Return) and statement.parents):
            # What is yielded is often computed on the spot, and is what decides whether it should be.
            yields = (
                isinstance(node, ast.Expr)
                and isinstance(node.value, ast.Yield)
                and not isinstance(node.value.value, ast.Name)
            )
            location = Location(statement.file, statement.line, "return" if yields else "line")
            yield Edit(location, "skip", (0, 0, 0, 0), ast.unparse(node), "", "skip", 1.2)


def _syllables(name: str) -> list[str]:
    return name.removeprefix("self.").strip("_").split("_")


def edits_of(statement: Statement, values: Mapping[str, Value]) -> list[Edit]:
    """`values` are those of the function's `plain_paths` at the statement, in the red run."""
    if isinstance(statement.node, ast.Assert | ast.Raise):
        return []
    return sorted(_Editor(statement, values).edits(), key=lambda edit: edit.cost)
