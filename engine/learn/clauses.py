"""What the runs show about each single test of a condition."""

import ast
import posixpath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from whyred.engine.classify.conditions import Atom, Condition
from whyred.engine.classify.table import Bag, Flags, Table
from whyred.engine.learn.synthesize import stands_in
from whyred.engine.project.source import expression


@dataclass(frozen=True)
class Support:
    atom: Atom
    near_misses: int
    """Passing runs in which it is false, while the tests beside it hold. Writes to other values add none."""
    real_near_misses: int
    """Those of them that are the suite's own tests."""
    values: int | None
    """For how many texts, or sizes, it held in failing runs. None if it names them, or reads none."""
    is_mere_presence: bool
    """Whether it only says that a text or a collection is not empty."""


def read_by(atom: Atom, terms: Sequence[str]) -> list[str]:
    """Its own terms, and those that they are made of."""
    return [term for term in terms if any(term == own or stands_in(term, own) for own in atom.terms)]


def _names_its_values(node: ast.expr) -> bool:
    match node:
        case ast.Compare(ops=[ast.Eq() | ast.Is()], left=left, comparators=[right]):
            return not any(isinstance(side, ast.Call) for side in (left, right)) or isinstance(
                right, ast.Constant
            )
        case ast.Compare(
            ops=[ast.In()], comparators=[ast.Tuple() | ast.List() | ast.Set() | ast.Name(id=str())]
        ):
            return not isinstance(node.left, ast.Constant)
        case ast.UnaryOp(op=ast.Not(), operand=ast.Name() | ast.Attribute() | ast.Subscript()):
            return True
        case ast.BoolOp(values=parts):
            return any(map(_names_its_values, parts))
    return False


def _distinct_texts(atom: Atom, table: Table, terms: Sequence[str], rows: Flags) -> int | None:
    def is_text(term: str) -> bool:
        return any(each.text is not None for each in table[term].among(rows))

    def seen(term: str) -> list[object]:
        # `a//b` and `a/b` name one file.
        keys = [posixpath.normpath(each.text) if each.text else each for each in table[term].values]
        return [keys[code] for code in table[term].codes[rows]]

    columns = [seen(term) for term in read_by(atom, terms) if is_text(term)]
    if not columns or _names_its_values(expression(atom.text)):
        return None
    return len(set(zip(*columns, strict=True)))


def _is_mere_presence(atom: Atom, table: Table, rows: Flags) -> bool:
    term = atom.terms[0]
    is_plain = isinstance(expression(term), ast.Name | ast.Attribute)
    says_so = atom.text in (term, f"len({term}) > 0", f"len({term}) >= 1", f"len({term}) != 0")
    return is_plain and says_so and all(value.size for value in table[term].among(rows))


def _bears_on(atom: Atom, bag: Bag) -> bool:
    change = bag.job.change
    return not change or any(stands_in(target, term) for target, _ in change.writes for term in atom.terms)


def supports(condition: Condition, table: Table, terms: Sequence[str]) -> Iterator[Support]:
    in_suite = table.rows_of(lambda bag: not bag.synthetic and not bag.case.rewrite)
    for atom in condition.atoms:
        rest = np.zeros_like(table.is_row)
        for clause in (each for each in condition.clauses if atom in each):
            others = [each.judge(table)[0] for each in clause if each != atom]
            rest |= np.logical_and.reduce([table.is_row, *others])
        holds = atom.judge(table)[0]
        near, condemned = rest & ~holds & table.passing_rows, rest & holds & table.failing_rows
        aimed = table.rows_of(partial(_bears_on, atom))
        is_presence = _is_mere_presence(atom, table, condemned)
        sizes = len({value.size for value in table[atom.terms[0]].among(condemned)})
        yield Support(
            atom,
            int(table.bags_with(near & aimed).sum()),
            int(table.bags_with(near & in_suite).sum()),
            sizes if is_presence else _distinct_texts(atom, table, terms, condemned),
            is_presence,
        )
