"""Terms made from the values in the graph: relations between two, and summaries of containers."""

import ast
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from whyred.engine.classify.conditions import operand
from whyred.engine.classify.values import Value
from whyred.engine.classify.vocabulary import Term
from whyred.engine.project.source import Statement

LARGE = 10_000
# What each adds to the cost of its values. The less the code suggests a term, the likelier it fits by chance.
AS_THE_CODE_ASKS, LENGTH, PRESENT_KEY, QUOTED_KEY = 0.15, 0.15, 0.2, 0.3
MEMBERSHIP, COMPARISON, AGGREGATE = 0.35, 0.4, 0.4
ALL_ITEMS, ALL_VALUES, REPEATS = 0.7, 0.8, 0.9


class Node(NamedTuple):
    text: str
    depth: int
    kind: str
    value: Value
    cost: float


def relations(nodes: list[Node], constants: list[Node]) -> Iterator[list[Term]]:
    """Families of terms that relate two values."""
    items = [
        node
        for node in (*nodes, *constants)
        if node.kind in ("text", "ordered", "object", "container") and node.depth == 0
    ]
    holders = [
        node
        for node in (*nodes, *constants)
        if node.kind in ("container", "mapping") and (node.value.size or 0) < LARGE
    ]
    yield [
        Term(f"{item.text} in {holder.text}", MEMBERSHIP + item.cost + holder.cost)
        for item in items
        for holder in holders
        if item is not holder
        and item.value.type not in ("list", "dict", "set", "bool")
        and not (item in constants and holder in constants)
    ]
    objects = [
        node for node in (*nodes, *constants) if node.kind in ("object", "ordered") and node.value.is_opaque
    ]
    yield [
        Term(f"{first.text} {operator} {second.text}", COMPARISON + first.cost + second.cost)
        for first, second in itertools.combinations(objects, 2)
        if first.value.type == second.value.type and first not in constants
        for operator in (("<", ">", "==") if first.kind == "ordered" else ("is",))
    ]


def same_question(statement: Statement, nodes: list[Node]) -> Iterator[Term]:
    """Where the source asks `is_valid(name)`, the same of `user.name`."""
    for call in statement.function.nodes:
        if isinstance(call, ast.Call) and len(call.args) == 1 and not call.keywords:
            field = "." + ast.unparse(call.args[0]).rpartition(".")[2]
            yield from (
                Term(f"{ast.unparse(call.func)}({node.text})", AS_THE_CODE_ASKS + node.cost)
                for node in nodes
                if node.text.endswith(field)
            )


def lookups(statement: Statement, nodes: list[Node]) -> Iterator[Term]:
    """Whether the keys that the statement looks up are there."""
    mappings = {node.text for node in nodes if node.kind == "mapping"}
    for node in statement.nodes:
        if isinstance(node, ast.Subscript) and ast.unparse(node.value) in mappings:
            yield Term(f"{operand(ast.unparse(node.slice))} in {ast.unparse(node.value)}", AS_THE_CODE_ASKS)


def named_keys(message: str, nodes: list[Node]) -> Iterator[Term]:
    """Whether a mapping has a key that the error quotes."""
    for key in dict.fromkeys(re.findall(r"'\w{1,24}'", message.partition("\n")[0])):
        yield from (
            Term(f"{key} in {node.text}", QUOTED_KEY + node.cost) for node in nodes if node.kind == "mapping"
        )


def summaries(nodes: list[Node]) -> Iterator[Term]:
    for node in nodes:
        if node.kind in ("container", "mapping") and node.value.size is None:
            yield Term(f"len({node.text})", LENGTH + node.cost)
        if node.kind == "mapping" and (node.value.size or 0) < LARGE:
            yield Term(f"all({node.text}.values())", ALL_VALUES + node.cost)
        elif node.value.elements:
            yield Term(f"all({node.text})", ALL_ITEMS + node.cost)
            yield Term(f"len(set({node.text})) < len({node.text})", REPEATS + node.cost)
            if set(node.value.elements) <= {"int", "float"}:
                yield from (
                    Term(f"{name}({node.text})", AGGREGATE + node.cost) for name in ("min", "max", "sum")
                )
        if key := re.fullmatch(r"(.*)\[('\w+')\]", node.text):
            yield Term(f"{key[2]} in {key[1]}", PRESENT_KEY + node.cost)
