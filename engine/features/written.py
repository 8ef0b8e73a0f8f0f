"""Terms that stand in the function's own source, or nearly."""

import ast
import re
from collections.abc import Iterable, Iterator

from whyred.engine.classify.conditions import operand
from whyred.engine.classify.printing import source_text
from whyred.engine.classify.vocabulary import Hint, Term
from whyred.engine.features.ranking import NOT_RUN
from whyred.engine.project.source import Function, Statement, callees, expression
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Edit, Error, Location

UNUSABLE = (ast.Lambda, ast.Yield, ast.YieldFrom, ast.Await, ast.NamedExpr)
COMPREHENSIONS = (ast.GeneratorExp, ast.ListComp, ast.SetComp)
COMPUTED = (ast.Compare, ast.BoolOp, ast.BinOp, ast.Call, ast.Subscript, ast.Attribute)
PATH_PARTS = (ast.Name, ast.Attribute, ast.Subscript, ast.Constant, ast.expr_context)
ORDERINGS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)
# Cheaper than any class, which would name only the one type that was seen to lack the attribute.
NAMED_BY_THE_ERROR, OF_AN_ITEM = -0.2, 0.4
# The code's own expressions cost least: by their length, and by how far they stand from the place.
CHARACTERS_PER_UNIT, PER_CLAUSE, AS_A_BOUND, ALSO_RUN = 120, 0.7, 0.35, 0.1
# Those that are only derived from them, or from an edit, cost more.
REMAINDER, OF_AN_EDIT, QUANTIFIED, WHERE_IT_DIFFERS = 0.3, 0.4, 0.6, 0.8
ABILITIES = {
    "unhashable type": "type({}).__hash__ is None",
    "is not iterable": "not hasattr({}, '__iter__')",
    "is not subscriptable": "not hasattr({}, '__getitem__')",
    "does not support item assignment": "not hasattr({}, '__setitem__')",
    "has no len()": "not hasattr({}, '__len__')",
    "is not callable": "not callable({})",
}
# The characters that a codec refuses. For ASCII, the learner has a test of its own.
UNENCODABLE = {
    "surrogates not allowed": r"any('\ud800' <= char <= '\udfff' for char in {})",
    "ordinal not in range(256)": "any(ord(char) > 255 for char in {})",
}


def said_of(quantifier: str, test: ast.expr, loop: ast.comprehension | ast.For) -> ast.Call:
    """`any` or `all` of a test, over the elements of a loop."""
    tests = ast.GeneratorExp(test, [ast.comprehension(loop.target, loop.iter, [], 0)])
    return ast.Call(ast.Name(quantifier), [tests], [])


def quantified(node: ast.GeneratorExp | ast.ListComp | ast.SetComp) -> Iterator[str]:
    """The tests inside a comprehension, said of any and of all of its elements."""
    loop = node.generators[0]
    for part in ast.walk(node):
        is_test = isinstance(part, ast.Compare) or (
            isinstance(part, ast.Call) and re.search(r"\b_?(is|has)", ast.unparse(part.func))
        )
        if is_test and isinstance(part, ast.expr) and ast.unparse(loop.target) in ast.unparse(part):
            for quantifier in ("any", "all"):
                yield source_text(said_of(quantifier, part, loop))


def _attribute_tests(function: Function, error: Error) -> Iterator[str]:
    """Tests for the attribute that the red run lacked. They hold for types that no run has shown."""
    missing = re.search(r"has no attribute '(\w+)'", error.message)
    if error.type != "AttributeError" or not missing or "'NoneType'" in error.message:
        return
    loops = {
        ast.unparse(node.target): ast.unparse(node.iter)
        for node in reversed(function.nodes)
        if isinstance(node, ast.comprehension)
    }
    for node in function.nodes:
        if isinstance(node, ast.Attribute) and node.attr == missing[1]:
            holder = ast.unparse(node.value)
            test = f"hasattr({holder}, {node.attr!r})"
            yield f"all({test} for {holder} in {loops[holder]})" if holder in loops else test


def _values_read(here: Statement, with_callees: bool = False) -> Iterator[str]:
    called = callees(() if with_callees else here.nodes)
    for node in here.nodes:
        is_path = isinstance(node, ast.Name | ast.Attribute | ast.Subscript) and isinstance(
            node.ctx, ast.Load
        )
        if is_path and node not in called:
            yield ast.unparse(node)


def _ability_tests(here: Statement, error: Error) -> Iterator[str]:
    """Likewise for what a `TypeError` says that a value cannot do: of each value, and of its items."""
    tests = [test for words, test in ABILITIES.items() if words in error.message]
    if error.type != "TypeError" or "'NoneType'" in error.message:
        return
    for test in tests:
        for path in _values_read(here, with_callees="callable" in test):
            yield test.format(path)
            yield f"any({test.format('item')} for item in {path})"


def _encoding_tests(here: Statement, error: Error) -> Iterator[str]:
    """A single character in the red input stands for all that the codec cannot take."""
    tests = (test for words, test in UNENCODABLE.items() if words in error.root_message)
    return (test.format(path) for test in tests for path in _values_read(here))


def _sub_expression(node: ast.AST, remoteness: float) -> Iterator[Term]:
    parts = list(ast.walk(node))
    if not any(isinstance(part, UNUSABLE) for part in parts):
        text = ast.unparse(node)
        clauses = sum(len(part.values) - 1 for part in parts if isinstance(part, ast.BoolOp))
        # The learner can state a bound itself, and then knows where its boundary is.
        is_bound = isinstance(node, ast.Compare) and isinstance(node.ops[0], ORDERINGS)
        cost = remoteness + len(text) / CHARACTERS_PER_UNIT + PER_CLAUSE * clauses + AS_A_BOUND * is_bound
        yield Term(text, cost, writable=all(isinstance(part, PATH_PARTS) for part in parts))


def source_terms(subject: Subject, here: Statement) -> Iterator[Term]:
    yield from (Term(text, NAMED_BY_THE_ERROR) for text in _attribute_tests(here.function, subject.error))
    yield from (Term(text, NAMED_BY_THE_ERROR) for text in _encoding_tests(here, subject.error))
    for text in _ability_tests(here, subject.error):
        yield Term(text, NAMED_BY_THE_ERROR + OF_AN_ITEM * text.startswith("any("))
    for statement in here.function.statements:
        called = callees(statement.nodes)
        remoteness = 0.0 if statement is here else ALSO_RUN if statement in subject.steps else NOT_RUN
        for node in statement.nodes:
            if isinstance(node, ast.BinOp) and isinstance(node.op, ast.FloorDiv):
                # What a division drops is often what matters.
                yield Term(ast.unparse(ast.BinOp(node.left, ast.Mod(), node.right)), REMAINDER + remoteness)
            if isinstance(node, COMPREHENSIONS):
                yield from (Term(text, QUANTIFIED + remoteness) for text in quantified(node))
            elif isinstance(node, COMPUTED) and node not in called:
                yield from _sub_expression(node, remoteness)


def edit_hint(edits: Iterable[Edit], location: Location) -> Hint:
    """An edit that helps does so exactly where it makes a difference."""
    terms = []
    for edit in edits:
        is_here = edit.location == location and edit.kind == "replace" and not edit.is_of_statement
        if is_here and not any(isinstance(part, UNUSABLE) for part in ast.walk(expression(edit.new))):
            terms += [
                Term(edit.new, OF_AN_EDIT),
                Term(f"{operand(edit.old)} != {operand(edit.new)}", WHERE_IT_DIFFERS),
            ]
    return Hint(tuple(terms))
