"""The pure parts of the search without a base: edits, mismatches and the table of weights."""

import ast
import random
import warnings

import pytest

from whyred.engine.edits.expressions import ExpressionEditor
from whyred.engine.edits.splicing import file_with, patch_of
from whyred.engine.edits.statements import statement_edits
from whyred.engine.localize.ranking import WEIGHTS
from whyred.engine.localize.signals import MEANINGS
from whyred.engine.probe.tracing import mismatch
from whyred.engine.project.source import SourceFile
from whyred.engine.reproduce.mismatch import mismatch_of
from whyred.engine.runs import Operand

pytestmark = pytest.mark.quick


@pytest.mark.parametrize("module", ["asyncio.locks", "contextlib", "fnmatch", "shlex", "textwrap"])
def test_every_edit_of_real_code_compiles(module):
    """One that does not would cost all the others that are compiled in with it."""
    with open(pytest.importorskip(module).__file__, encoding="utf-8") as file:
        text = file.read()
    source = SourceFile("real.py", text, ast.parse(text))
    functions = {each.node.name: each for each in source.functions}
    statements = [
        each for function in source.functions for each in function.statements if each.can_be_watched
    ]
    replaced = [edit for each in statements for edit in ExpressionEditor(each, {}, functions, None).edits()]
    added = [edit for each in statements for edit in statement_edits(each) if edit.may_be_a_fix]
    patches = list(
        filter(None, (patch_of(source, edit) for edit in random.Random(0).sample(replaced, 40) + added))
    )
    assert len(patches) > 30
    for patch in patches:
        _, content = file_with(source, patch.line - 1, patch.line, patch.after)
        with warnings.catch_warnings(action="ignore"):
            compile(content, "real.py", "exec")


@pytest.mark.parametrize(
    ("actual", "expected", "wrong", "right"),
    [
        ("3 day ago", "3 days ago", "day", "days"),
        ({"a": [1, 2], "b": 0}, {"a": [1, 5], "b": 0}, "2", "5"),
        (["x", "y"], ["x", "y", "z"], "", "'z'"),
        ("a " * 500 + "b", "a " * 500 + "c", "b", "c"),
    ],
)
def test_the_wrong_part_is_found_on_either_side(actual, expected, wrong, right):
    for compared in ((actual, expected), (expected, actual)):
        sides = [Operand(*each) for each in mismatch.describe(AssertionError(), compared)]
        found = mismatch_of(sides, f"assert f() == {expected!r}")
        # Long values that are abridged to the same text can be told apart only by their order.
        is_swapped = sides[0].whole == sides[1].whole and compared[0] is expected
        assert (found.wrong, found.right) == ((right, wrong) if is_swapped else (wrong, right))


def test_each_signal_has_a_fitted_weight():
    assert {*WEIGHTS["function"], *WEIGHTS["statement"]} == set(MEANINGS)
