"""Conditions: atoms joined by `and` and `or`. Each can be printed as Python and evaluated on a table."""

import ast
import math
import operator
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal

import numpy as np

from whyred.engine.classify.table import Flags, Numbers, Table
from whyred.engine.classify.values import Value
from whyred.engine.project.source import expression

Comparison = Literal["<", "<=", ">", ">=", "==", "!="]
OPERATORS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
OPPOSITE: dict[Comparison, Comparison] = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
NEGATED_NODES: dict[type[ast.cmpop], type[ast.cmpop]] = {
    ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.Is: ast.IsNot, ast.IsNot: ast.Is,
    ast.In: ast.NotIn, ast.NotIn: ast.In,
    ast.Lt: ast.GtE, ast.GtE: ast.Lt, ast.Gt: ast.LtE, ast.LtE: ast.Gt,
}  # fmt: skip


@cache
def operand(text: str, strength: Literal["and", "compare", "sum", "atom"] = "compare") -> str:
    """`text`, in brackets if it binds too weakly to stand beside an operator of that strength."""
    if re.fullmatch(r"[\w.\[\]]+", text):
        return text
    node = expression(text)
    weak = isinstance(node, ast.IfExp | ast.Lambda) or (
        isinstance(node, ast.BoolOp) and (strength != "and" or isinstance(node.op, ast.Or))
    )
    if strength != "and":
        weak |= isinstance(node, ast.Compare) or (
            isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
        )
    if strength in ("sum", "atom"):
        weak |= isinstance(node, ast.BinOp | ast.UnaryOp)
    return f"({text})" if weak else text


@cache
def negated(text: str) -> str:
    node = expression(text)
    if isinstance(node, ast.Compare) and len(node.ops) == 1:
        return ast.unparse(ast.Compare(node.left, [NEGATED_NODES[type(node.ops[0])]()], node.comparators))
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
        return ast.unparse(node.operand)
    if isinstance(node, ast.BoolOp):
        parts = [expression(negated(ast.unparse(value))) for value in node.values]
        return ast.unparse(ast.BoolOp(ast.Or() if isinstance(node.op, ast.And) else ast.And(), parts))
    return f"not {text}" if isinstance(node, ast.Call) else ast.unparse(ast.UnaryOp(ast.Not(), node))


@dataclass(frozen=True)
class Feature:
    """A number that can be read from a term: its value or its length."""

    term: str
    is_length: bool = False
    cost: float = field(default=0.0, compare=False)

    @property
    def text(self) -> str:
        return f"len({self.term})" if self.is_length else self.term

    def read(self, table: Table) -> Numbers:
        return table[self.term].sizes if self.is_length else table[self.term].numbers

    def of(self, value: Value) -> int | float | None:
        return value.size if self.is_length else value.number


def number_text(number: float) -> str:
    return str(int(number)) if float(number).is_integer() and abs(number) < 1e15 else repr(float(number))


def _sum_text(parts: Iterable[tuple[Feature, int]]) -> str:
    parts = list(parts)
    if len(parts) == 1 and parts[0][1] == 1:
        return operand(parts[0][0].text)
    return " + ".join(
        ("" if weight == 1 else f"{weight} * ") + operand(feature.text, "sum") for feature, weight in parts
    )


@dataclass(frozen=True)
class Linear:
    """A weighted sum of features compared with a bound. The first weight is positive."""

    weights: tuple[tuple[Feature, int], ...]
    comparison: Comparison
    bound: float

    def _sides(self) -> tuple[str, str]:
        return (
            _sum_text((feature, weight) for feature, weight in self.weights if weight > 0),
            _sum_text((feature, -weight) for feature, weight in self.weights if weight < 0),
        )

    @property
    def text(self) -> str:
        left, right = self._sides()
        if right and self.bound:
            right = ast.unparse(
                ast.BinOp(
                    expression(right),
                    ast.Add() if self.bound > 0 else ast.Sub(),
                    expression(number_text(abs(self.bound))),
                )
            )
        return f"{left} {self.comparison} {right or number_text(self.bound)}"

    @property
    def sum_text(self) -> str:
        left, right = self._sides()
        return f"{left} - {operand(right, 'sum')}" if right else left

    def total(self, table: Table) -> Numbers:
        with np.errstate(all="ignore"):
            return sum(
                (weight * feature.read(table) for feature, weight in self.weights[1:]),
                self.weights[0][1] * self.weights[0][0].read(table),
            )

    def judge(self, table: Table) -> tuple[Flags, Flags]:
        total = self.total(table)
        first = self.weights[0][0]
        # Equality with a number is defined for values of any type.
        any_type = self.comparison in ("==", "!=") and len(self.weights) == 1 and not first.is_length
        defined = table[first.term].defined if any_type else ~np.isnan(total)
        return OPERATORS[self.comparison](total, self.bound) & defined, defined


@dataclass(frozen=True)
class Atom:
    text: str
    cost: float = field(compare=False)
    terms: tuple[str, ...] = field(compare=False)
    judge: Callable[[Table], tuple[Flags, Flags]] = field(compare=False, repr=False)
    """The rows where it holds, and those where evaluating it raises nothing."""
    linear: Linear | None = field(default=None, compare=False)
    witnesses: tuple[str, ...] = field(default=(), compare=False)
    """Values for its term that bear on it, as source."""
    is_fitted: bool = field(default=False, compare=False)
    """Whether its constant comes from the data, and not from the source."""

    @classmethod
    def comparing(cls, linear: Linear, cost: float, is_fitted: bool = False) -> "Atom":
        cost += math.fsum(feature.cost for feature, _ in linear.weights)
        return cls(
            linear.text,
            cost,
            tuple(feature.term for feature, _ in linear.weights),
            linear.judge,
            linear,
            is_fitted=is_fitted,
        )


@dataclass(frozen=True)
class Condition:
    clauses: tuple[tuple[Atom, ...], ...]
    """It holds if all the atoms of any clause do."""
    loss: float = field(default=0.0, compare=False)

    @property
    def atoms(self) -> list[Atom]:
        return list(dict.fromkeys(atom for clause in self.clauses for atom in clause))

    @property
    def terms(self) -> list[str]:
        return list(dict.fromkeys(term for atom in self.atoms for term in atom.terms))

    @property
    def cost(self) -> float:
        return sum(atom.cost for atom in self.atoms)

    def _factored(self) -> tuple[list[Atom], list[list[Atom]]]:
        shared = [atom for atom in self.clauses[0] if all(atom in clause for clause in self.clauses)]
        rests = [[atom for atom in clause if atom not in shared] for clause in self.clauses]
        return shared, rests if all(rests) else []

    @property
    def text(self) -> str:
        shared, rests = self._factored()
        if len(self.atoms) == 1:
            return self.atoms[0].text
        alternatives = [" and ".join(operand(atom.text, "and") for atom in rest) for rest in rests]
        either = " or ".join(
            f"({text})" if len(rest) > 1 else text for text, rest in zip(alternatives, rests, strict=True)
        )
        parts = [operand(atom.text, "and") for atom in shared]
        return " and ".join([*parts, f"({either})"]) if parts and either else either or " and ".join(parts)

    def judge(self, table: Table) -> tuple[Flags, Flags]:
        """Where the printed form is true and where it raises, short-circuiting as Python does."""
        raises = np.zeros_like(table.is_row)

        def conjunction(atoms: list[Atom], reached: Flags) -> Flags:
            for atom in atoms:
                holds, defined = atom.judge(table)
                raises[reached & ~defined] = True
                reached = reached & holds
            return reached

        shared, rests = self._factored()
        undecided = conjunction(shared, table.is_row)
        true = np.zeros_like(raises) if rests else undecided
        for rest in rests:
            true = true | conjunction(rest, undecided)
            undecided = undecided & ~true & ~raises
        return true, raises

    def condemns(self, table: Table) -> Flags:
        """For each bag, whether the condition holds at any visit."""
        return table.bags_with(self.judge(table)[0])

    def without(self, atom: Atom) -> "Condition":
        return replace(
            self, clauses=tuple(tuple(each for each in clause if each != atom) for clause in self.clauses)
        )
