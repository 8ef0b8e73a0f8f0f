"""Conditions are printed as a person would write them, and mean what they meant."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import agrees

from whyred.engine.classify.printing import simplified

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(
    "learned, printed",
    [
        ("(a > b) != (a >= b)", "a == b"),
        ("bool(a > b) != bool(b <= a)", "a == b"),
        ("high > 1 or high == 1", "high >= 1"),
        ("ok and a >= b and a <= b", "ok and a == b"),
        ("n >= 5 and n < top", "5 <= n < top"),
        ("share < 1 and share >= 0.8", "0.8 <= share < 1"),
        ("n not in (1,)", "n != 1"),
        ("n in (None,)", "n is None"),
        ("unit == 'ms' or unit == 's' or unit == 'h'", "unit in ('ms', 's', 'h')"),
        ("len(set(xs)) >= len(xs)", "len(set(xs)) == len(xs)"),
        ("len(xs) < 1", "len(xs) == 0"),
        ("size <= at + 2 + 1", "size <= at + 3"),
        ("size > {'width': 11}['width']", "size > 11"),
        ("size > (1, 2)[5] + (1, 2)[at]", "size > (1, 2)[5] + (1, 2)[at]"),
        ("(a and (not b)) and not (c == 1)", "a and not b and c != 1"),
        ("any((x is None for x in xs))", "any(x is None for x in xs)"),
        ("a and (b or c)", "a and (b or c)"),
        ("not a <= b", "not a <= b"),
    ],
)
def test_a_condition_is_printed_plainly(learned, printed):
    assert simplified(learned) == printed


OPERANDS = st.sampled_from(["a", "b", "1", "0", "a + 1 - 2", "len('x' * b)"])
COMPARISONS = st.builds(
    "{} {} {}".format, OPERANDS, st.sampled_from(["<", "<=", "==", "!=", ">=", ">"]), OPERANDS
)
FORMS = ["({}) and ({})", "({}) or ({})", "({}) != ({})", "bool({}) != bool({})", "not (({}) or ({}))"]
CONDITIONS = st.recursive(
    COMPARISONS | st.sampled_from(["a", "a in (1,)", "b not in (0, 2)"]),
    lambda parts: st.builds(str.format, st.sampled_from(FORMS), parts, parts),
    max_leaves=5,
)


@given(CONDITIONS)
def test_printing_keeps_the_meaning(condition):
    assert agrees(simplified(condition), condition, a=range(-1, 4), b=range(-1, 4))
