"""Terms from a change itself: what its old and new lines test and compute, and where the two disagree."""

import ast
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from whyred.engine.classify.conditions import negated, operand
from whyred.engine.classify.vocabulary import NO_HINT, Hint, Term
from whyred.engine.contrast.symbolic import Ahead, Bindings, effects, read_ahead, substituted, walk
from whyred.engine.cure.twin import Twin
from whyred.engine.edits.splicing import applied
from whyred.engine.features.written import COMPREHENSIONS, COMPUTED, PATH_PARTS, quantified, said_of
from whyred.engine.generate.assertions import callee_name
from whyred.engine.probe.blocks import blocks
from whyred.engine.project.source import Function, Sources, Statement, callees, own_expressions
from whyred.engine.runs import Edit, Location

# Costs are in the learner's units, where a plain test of a variable costs about 1.
CHARACTERS_PER_UNIT = 110
CLAUSE = 0.35
"""Half of what the learner pays for a further test, since the author has put these together."""
PART = 0.1
"""A part of a changed line, as opposed to all of its test."""
DISAGREEMENT = 0.7
"""`old != new` always fits, but a plain condition that fits as well says more."""
MOST_TERMS = 60

NOT_A_VALUE = (ast.Yield, ast.YieldFrom, ast.Await, ast.NamedExpr)
MATCHING = ("search", "match", "fullmatch")
STRICT_AND_NOT = ({ast.Lt, ast.LtE}, {ast.Gt, ast.GtE})


def _term(node: ast.expr | str, cost: float, is_tested: bool = False) -> Iterator[Term]:
    tree = ast.parse(node, mode="eval").body if isinstance(node, str) else node
    parts = list(ast.walk(tree))
    if any(isinstance(part, ast.Name) for part in parts) and not any(
        isinstance(part, NOT_A_VALUE) for part in parts
    ):
        text = ast.unparse(tree)
        clauses = sum(len(part.values) - 1 for part in parts if isinstance(part, ast.BoolOp))
        clauses += 2 * sum(isinstance(part, ast.IfExp) for part in parts)
        is_path = all(isinstance(part, PATH_PARTS) for part in parts)
        cost += len(text) / CHARACTERS_PER_UNIT + CLAUSE * clauses
        yield Term(text, cost, is_path, in_change=True, is_tested=is_tested)


def _tests_in(node: ast.expr) -> Iterator[ast.expr]:
    for part in ast.walk(node):
        match part:
            case ast.BoolOp(values=tests):
                yield from (part, *tests)
            case ast.UnaryOp(op=ast.Not(), operand=test) | ast.IfExp(test=test) | (ast.Compare() as test):
                yield test


def _parts(node: ast.expr) -> Iterator[Term]:
    tests = list(_tests_in(node))
    called = callees(ast.walk(node))
    for part in ast.walk(node):
        if isinstance(part, COMPREHENSIONS):
            yield from (term for text in quantified(part) for term in _term(text, PART, is_tested=True))
            for loop in part.generators[:1]:
                for test, quantifier in itertools.product(loop.ifs, ("any", "all")):
                    yield from _term(said_of(quantifier, test, loop), PART, is_tested=True)
        elif isinstance(part, COMPUTED) and part not in called:
            yield from _term(part, PART, part in tests)
        if isinstance(part, ast.BinOp) and isinstance(part.op, ast.FloorDiv):
            yield from _term(ast.BinOp(part.left, ast.Mod(), part.right), PART)


def _other_matches(now: ast.expr, before: ast.expr) -> Iterator[Term]:
    """No two match objects are equal, so ask whether they match, and what."""
    ours, theirs = ast.unparse(now), ast.unparse(before)
    for first, second in ((ours, theirs), (theirs, ours)):
        yield from _term(f"bool({first}) and not {second}", PART, is_tested=True)
    found = [re.sub(r"\.search\(", ".findall(", each) for each in (ours, theirs)]
    is_searched = found[0] != ours and found[1] != theirs
    # A search stops at its first match.
    sides = [f"{each}[:1]" for each in found] if is_searched else [f"str({ours})", f"str({theirs})"]
    yield from _term(" != ".join(sides), DISAGREEMENT)


def disagreements(now: ast.expr, before: ast.expr, are_tests: bool) -> Iterator[Term]:
    """For the two, and for the parts of them that differ."""
    ours, theirs = ast.unparse(now), ast.unparse(before)
    if ours == theirs or any(isinstance(each, ast.Lambda) for each in (now, before)):
        return
    if are_tests or all(isinstance(each, ast.Compare) for each in (now, before)):
        for first, second in ((ours, theirs), (theirs, ours)):
            only_first = f"{operand(first, 'and')} and {operand(negated(second), 'and')}"
            yield from _term(only_first, PART, is_tested=True)
        yield from _term(f"bool({ours}) != bool({theirs})", DISAGREEMENT + CLAUSE)
    elif callee_name(now) in MATCHING and callee_name(before) in MATCHING:
        yield from _other_matches(now, before)
    else:
        yield from _term(f"{operand(ours)} != {operand(theirs)}", DISAGREEMENT)
    if {type(getattr(side, "ops", [None])[0]) for side in (now, before)} in STRICT_AND_NOT and _operands(
        now
    ) == _operands(before):
        assert isinstance(now, ast.Compare)
        yield from _term(ast.Compare(now.left, [ast.Eq()], now.comparators[:1]), 0, is_tested=True)
    inner = [list(_children(side)) for side in (now, before)]
    if type(now) is type(before) and len(inner[0]) == len(inner[1]):
        for first_part, second_part in zip(*inner, strict=True):
            is_test = (isinstance(now, ast.BoolOp) and are_tests) or first_part is getattr(now, "test", None)
            yield from disagreements(first_part, second_part, is_test)


def _operands(node: ast.expr) -> list[str]:
    return list(map(ast.unparse, _children(node)))


def _children(node: ast.expr) -> Iterator[ast.expr]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.keyword) or (
            isinstance(child, ast.Attribute) and child is getattr(node, "func", None)
        ):
            yield child.value
        elif isinstance(child, ast.expr) and not isinstance(
            child, ast.Slice | ast.Starred | ast.FormattedValue
        ):
            yield child


def _main_expression(step: Ahead) -> ast.expr | None:
    node = (
        getattr(step.node, "test", None)
        or getattr(step.node, "iter", None)
        or getattr(step.node, "value", None)
    )
    if isinstance(node, ast.Yield | ast.Await):
        node = node.value
    return substituted(node, step.bindings) if node else None


def _in_some_round(loop: ast.For, bindings: Mapping[str, ast.expr | None]) -> Iterator[Term]:
    """The tests in a loop's body, said of all its elements at once."""
    for test in (node.test for node in loop.body if isinstance(node, ast.If)):
        for part in (test, *(test.values if isinstance(test, ast.BoolOp) else ())):
            if whole := substituted(said_of("any", part, loop), bindings):
                yield from _term(whole, PART, is_tested=True)


def _about(step: Ahead) -> Iterator[Term]:
    # The error that a check builds says nothing of the state.
    for node in () if isinstance(step.node, ast.Raise) else own_expressions(step.node):
        for version in filter(None, (node, substituted(node, step.bindings))):
            if node is getattr(step.node, "test", None):
                yield from _term(version, 0, is_tested=True)
            yield from _parts(version)
    if isinstance(step.node, ast.For):
        yield from _in_some_round(step.node, step.bindings)
    tests = [test for test in step.path if test]
    if len(tests) > 1:
        yield from _term(" and ".join(operand(_plain(test), "and") for test in tests), 0, is_tested=True)


def _plain(test: ast.expr) -> str:
    if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
        return negated(ast.unparse(test.operand))
    return ast.unparse(test)


def _role(node: ast.stmt) -> object:
    """Statements with one role are versions of each other."""
    targets = getattr(node, "targets", None) or [getattr(node, "target", None)]
    return "test" if hasattr(node, "test") else ast.unparse(targets[0]) if targets[0] else type(node)


def _cheapest(terms: Sequence[Term]) -> tuple[Term, ...]:
    tested = {term.text for term in terms if term.is_tested}
    cheapest = {
        term.text: replace(term, is_tested=term.text in tested)
        for term in sorted(terms, key=lambda term: -term.cost)
    }
    return tuple(sorted(cheapest.values(), key=lambda term: term.cost)[:MOST_TERMS])


def as_a_change(statement: Statement, edit: Edit) -> Hint:
    """An edit that is likely the fix is read like a culprit: its two versions, and where they disagree."""
    step = Ahead(statement.node, {}, ())
    now = getattr(statement.node, "test", None) or getattr(statement.node, "value", None)
    if not now or edit.is_of_statement:
        return NO_HINT
    differing = disagreements(now, applied(now, edit), hasattr(statement.node, "test"))
    return Hint(_cheapest([*_about(step), *differing]))


class HunkHints:
    def __init__(self, twin: Twin, sources: Sources) -> None:
        self._twin, self._sources = twin, sources

    def _only_then(self, ours: Function, theirs: Function) -> Bindings:
        """What the names stand for that the old lines use and that are now gone or different."""
        found: Bindings = {}
        for node in self._twin.old_definitions:
            for name, value in effects(node, {}).items():
                found |= {name: value, f"self.{name}": value}
        simple = [each for each in theirs.statements if not any(blocks(each.node))]
        for statement in simple:
            found |= {
                name: value
                for name, value in effects(statement.node, found).items()
                if name.isidentifier() and name not in {*ours.words, *found, *ours.parameters}
            }
        # What a loop carries from round to round has its first value only in the first.
        inside, outside = (
            {name for each in simple if bool(each.loops) == in_loop for name in effects(each.node, {})}
            for in_loop in (True, False)
        )
        found |= dict.fromkeys(inside & outside & found.keys())
        return found

    def _in_helpers(self, step: Ahead) -> Iterator[Ahead]:
        """The statements of the changed functions that a statement calls, in the caller's terms."""
        helpers = {
            node.name: node for node in self._twin.old_definitions if isinstance(node, ast.FunctionDef)
        }
        for call in (node for part in own_expressions(step.node) for node in ast.walk(part)):
            name = callee_name(call)
            if isinstance(call, ast.Call) and name in helpers:
                parameters = [each.arg for each in helpers[name].args.args if each.arg not in ("self", "cls")]
                given = [
                    *zip(parameters, call.args, strict=False),
                    *((w.arg, w.value) for w in call.keywords if w.arg),
                ]
                yield from walk(
                    helpers[name].body, {key: substituted(value, step.bindings) for key, value in given}
                )

    def __call__(self, location: Location) -> Hint:
        here = self._sources.statement(location)
        theirs = self._twin.function(here.function) if here else None
        if not here or not theirs:
            return Hint((), self._twin.constants)
        known = self._only_then(here.function, theirs)
        there = self._twin.statement(here)
        ahead_now, ahead_then = read_ahead(here, {}), read_ahead(there, known) if there else {}
        # A statement that uses a changed constant is itself unchanged.
        uses = {name.rpartition(".")[2] for name in known}
        now = [
            ahead_now.get(each.node, Ahead(each.node, {}, ()))
            for each in here.function.statements
            if each in self._twin.changed or each.words & uses
        ]
        before = [
            ahead_then.get(each.node, Ahead(each.node, known, ()))
            for each in theirs.statements
            if each in self._twin.restored or each.words & uses
        ]
        helpers = [inner for step in before for inner in self._in_helpers(step)]
        terms = [term for step in (*before, *helpers, *now) for term in _about(step)]
        terms += self._compared(now, before)
        terms += self._outcomes(here.function, ahead_now, ahead_then)
        return Hint(_cheapest(terms), self._twin.constants)

    def _compared(self, now: Sequence[Ahead], before: Sequence[Ahead]) -> Iterator[Term]:
        for ours, theirs in itertools.product(now, before):
            first, second = _main_expression(ours), _main_expression(theirs)
            if first and second and _role(ours.node) == _role(theirs.node):
                yield from disagreements(first, second, hasattr(ours.node, "test"))
        for theirs in (each for each in before if not any(blocks(each.node))):
            # Past the line, today's value is at hand.
            for name, value in effects(theirs.node, theirs.bindings).items():
                if value and not isinstance(value, ast.Constant):
                    yield from _term(f"{name} != {operand(ast.unparse(value))}", DISAGREEMENT)

    def _outcomes(
        self, function: Function, now: Mapping[ast.stmt, Ahead], before: Mapping[ast.stmt, Ahead]
    ) -> Iterator[Term]:
        """At the unchanged statements ahead, the variables that the two versions have given other values."""
        for statement in function.statements:
            there = self._twin.statement(statement) if statement.node in now else None
            if there and there.node in before and statement not in self._twin.changed:
                ours, theirs = now[statement.node].bindings, before[there.node].bindings
                for name in sorted(ours.keys() | theirs.keys()):
                    first, second = (side.get(name, ast.Name(name)) for side in (ours, theirs))
                    if first and second and name.rpartition(".")[2] in statement.words:
                        yield from disagreements(first, second, are_tests=False)
