"""Other operators and values in place of those in a statement's expressions."""

import ast
import builtins
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from whyred.engine.classify.values import Value
from whyred.engine.edits.calls import name_of, other_calls
from whyred.engine.edits.costs import (
    CLASSIC,
    LIKELY,
    OF_A_RESULT,
    POSSIBLE,
    REMOTE,
    UNLIKELY,
    Alternative,
    changed,
    span_of,
)
from whyred.engine.edits.literals import other_literals
from whyred.engine.project.source import Function, Statement, callees, own_expressions
from whyred.engine.reproduce.mismatch import Mismatch
from whyred.engine.runs import Edit

COMPARISONS: dict[type[ast.cmpop], list[tuple[type[ast.cmpop], float]]] = {
    ast.Lt: [(ast.LtE, CLASSIC), (ast.Gt, POSSIBLE)],
    ast.LtE: [(ast.Lt, CLASSIC), (ast.GtE, POSSIBLE)],
    ast.Gt: [(ast.GtE, CLASSIC), (ast.Lt, POSSIBLE)],
    ast.GtE: [(ast.Gt, CLASSIC), (ast.LtE, POSSIBLE)],
    ast.Eq: [(ast.GtE, POSSIBLE), (ast.LtE, POSSIBLE), (ast.NotEq, UNLIKELY)],
    ast.NotEq: [(ast.Gt, POSSIBLE), (ast.Lt, POSSIBLE), (ast.Eq, UNLIKELY)],
    ast.Is: [(ast.IsNot, UNLIKELY)],
    ast.IsNot: [(ast.Is, UNLIKELY)],
    ast.In: [(ast.NotIn, UNLIKELY)],
    ast.NotIn: [(ast.In, UNLIKELY)],
}
ORDERINGS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)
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
SCOPES = (ast.Lambda, ast.GeneratorExp, ast.ListComp, ast.SetComp, ast.DictComp)
OPAQUE = (ast.Yield, ast.YieldFrom, ast.Await, ast.NamedExpr, ast.Starred)
MOST_SWAPS = 4


def plain_paths(statement: Statement) -> list[str]:
    """The variables and fields of the statement's function, whose types decide what is worth trying."""
    called = callees(statement.function.nodes)
    nodes = [node for node in (*statement.nodes, *statement.function.nodes) if node not in called]
    names = [node.id for node in nodes if isinstance(node, ast.Name)]
    fields = [
        f"{node.value.id}.{node.attr}"
        for node in nodes
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name)
    ]
    return list(dict.fromkeys([*names, *statement.function.parameters, *fields]))[:60]


def _walk(node: ast.AST, parent: ast.AST) -> Iterator[tuple[ast.expr, ast.AST]]:
    # Positions inside f-strings differ between Python versions.
    if isinstance(node, ast.expr) and not isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
        yield node, parent
    if not isinstance(node, ast.JoinedStr):
        for child in ast.iter_child_nodes(node):
            yield from _walk(child, node)


def _is_test(node: ast.expr, parent: ast.AST) -> bool:
    return node is getattr(parent, "test", None) or node in getattr(parent, "ifs", ())


@dataclass(frozen=True)
class ExpressionEditor:
    statement: Statement
    values: Mapping[str, Value]
    """Those of the function's `plain_paths` at the statement, in the red run."""
    functions: Mapping[str, Function]
    """The project's functions that the red test runs, by their last name."""
    mismatch: Mismatch | None

    def _is_number(self, node: ast.expr, parent: ast.AST) -> bool:
        value = self.values.get(ast.unparse(node))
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
            has_text = any(isinstance(getattr(each, "value", None), str | bytes) for each in node.comparators)
            for index, operator in enumerate(node.ops):
                for other, cost in COMPARISONS[type(operator)]:
                    # Texts are seldom meant to be ordered.
                    if has_text and isinstance(operator, ast.Eq | ast.NotEq) and other in ORDERINGS:
                        continue
                    yield changed(node, ops=[*node.ops[:index], other(), *node.ops[index + 1 :]]), cost
            if ast.unparse(node.comparators[0]) == "None" and isinstance(node.ops[0], ast.Is | ast.IsNot):
                yield (
                    ast.unparse(
                        ast.UnaryOp(ast.Not(), node.left) if isinstance(node.ops[0], ast.Is) else node.left
                    ),
                    LIKELY,
                )
        elif isinstance(node, ast.BoolOp):
            yield changed(node, op=ast.Or() if isinstance(node.op, ast.And) else ast.And()), POSSIBLE
            for dropped in node.values:
                rest = [value for value in node.values if value is not dropped]
                yield changed(node, values=rest) if len(rest) > 1 else ast.unparse(rest[0]), POSSIBLE
            if isinstance(node.op, ast.Or) and len(node.values) == 2 and not _is_test(node, parent):
                given, fallback = map(ast.unparse, node.values)
                yield f"{fallback} if {given} is None else {given}", CLASSIC
        elif isinstance(node, ast.BinOp):
            yield from ((changed(node, op=other()), POSSIBLE) for other in OPERATORS.get(type(node.op), ()))
            yield from (
                (ast.unparse(side), LIKELY)
                for side in (node.left, node.right)
                if not isinstance(side, ast.Constant)
            )
            if isinstance(node.op, ast.Sub | ast.Div):
                yield changed(node, left=node.right, right=node.left), POSSIBLE
        elif isinstance(node, ast.UnaryOp) and not isinstance(node.operand, ast.Constant):
            yield ast.unparse(node.operand), UNLIKELY
            if isinstance(node.op, ast.Not) and ast.unparse(node.operand) in self.values:
                yield f"{ast.unparse(node.operand)} is None", CLASSIC
        elif isinstance(node, ast.Call):
            yield from other_calls(node, self.functions, self.values.keys())
            if self._may_lack_await(node, parent):
                yield f"await {ast.unparse(node)}", CLASSIC
        elif isinstance(node, ast.Subscript) and not isinstance(node.slice, ast.Slice | ast.Tuple):
            holder = ast.unparse(node.value)
            if self.values.get(holder, Value()).type == "dict":
                yield f"{holder}.get({ast.unparse(node.slice)})", POSSIBLE

    def _may_lack_await(self, call: ast.Call, parent: ast.AST) -> bool:
        # Inside these, an `await` is an error, or changes them even where it is not reached.
        scopes = (each for each in self.statement.nodes if isinstance(each, SCOPES))
        return (
            isinstance(self.statement.function.node, ast.AsyncFunctionDef)
            and not isinstance(parent, ast.Await)
            and not hasattr(builtins, name_of(call))
            and not any(call in ast.walk(each) for each in scopes)
        )

    def _alike(self, text: str, value: Value) -> list[str]:
        """The other variables of its type. Those with similar names are the ones that get mixed up."""
        alike = (
            name
            for name, other in self.values.items()
            if other.type == value.type and name not in (text, "self")
        )
        return sorted(alike, key=lambda name: -len(set(_syllables(name)) & set(_syllables(text))))[
            :MOST_SWAPS
        ]

    def _values_instead(self, node: ast.expr, parent: ast.AST) -> Iterator[Alternative]:
        text = ast.unparse(node)
        value = self.values.get(text, Value())
        if isinstance(node, ast.Constant):
            yield from other_literals(node, parent, self.mismatch)
            return
        if self._is_number(node, parent):
            yield from (
                (ast.unparse(ast.BinOp(node, sign(), ast.Constant(1))), POSSIBLE)
                for sign in (ast.Add, ast.Sub)
            )
            yield from (
                (f"abs({text})", UNLIKELY),
                (f"max(0, {text})", UNLIKELY),
                (ast.unparse(ast.UnaryOp(ast.USub(), node)), REMOTE),
                ("0", REMOTE),
            )
            for other in self._alike(text, value) if value.type and isinstance(parent, ast.Call) else ():
                yield from ((f"{text} {sign} {other}", UNLIKELY) for sign in "-+")
            if value.type != "int":
                yield from ((f"{name}({text})", POSSIBLE) for name in ("int", "round"))
        elif value.text is not None and isinstance(parent, ast.Compare | ast.Call | ast.Assign):
            yield from (
                (f"{text}.{method}()", POSSIBLE)
                for method in ("strip", "lower", "upper")
                if getattr(value.text, method)() != value.text
            )
        elif value.type == "NoneType" and not _is_test(node, parent):
            yield from ((f"{text} or {empty}", POSSIBLE) for empty in ("0", "''", "()"))
        elif value.type in ("list", "dict", "set") and isinstance(parent, ast.Assign | ast.Return | ast.For):
            yield f"{text}.copy()", POSSIBLE
        if value.type and (_is_test(node, parent) or isinstance(parent, ast.BoolOp)) and value.type != "bool":
            yield f"{text} is not None", CLASSIC
        elif value.type and value.type not in ("module", "type", "function") and text != "self":
            for name in self._alike(text, value):
                yield name, UNLIKELY if set(_syllables(name)) & set(_syllables(text)) else REMOTE

    def edits(self) -> Iterator[Edit]:
        statement = self.statement
        for root in own_expressions(statement.node):
            for node, parent in _walk(root, statement.node):
                if (
                    node is getattr(parent, "func", None)
                    or isinstance(node, ast.Slice)
                    or any(isinstance(part, OPAQUE) for part in ast.walk(node))
                ):
                    continue
                at = (statement.location, type(node).__name__, span_of(node), ast.unparse(node))
                if _is_test(node, parent):
                    yield from (Edit(*at, forced, "branch", UNLIKELY) for forced in ("True", "False"))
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
                            cost + OF_A_RESULT * (is_result and not isinstance(node, ast.Compare)),
                        )


def _syllables(name: str) -> list[str]:
    return name.removeprefix("self.").strip("_").split("_")
