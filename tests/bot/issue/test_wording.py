"""One wish, in the many words that people have for it."""

import pytest
from parcels import block

VALUES = [
    "Wouldn't `1.05 EUR` be correct?",
    "Shouldn't it be 1.05 EUR?",
    "`1.5 EUR` is wrong, it's `1.05 EUR`.",
    "It has to be `1.05 EUR`, not `1.5 EUR`.",
    "I believe the answer is `1.05 EUR`, rather than `1.5 EUR`.",
    "The true value is `1.05 EUR`.",
    "I assumed it would print `1.05 EUR`.",
    "Please make it return `1.05 EUR`.",
    "It is meant to give `1.05 EUR`.",
    "Currently `1.5 EUR`, ideally `1.05 EUR`.",
    "The result shoud be `1.05 EUR`.",
    "Exptected: `1.05 EUR`\nActual: `1.5 EUR`",
    "Bad: `1.5 EUR`\nGood: `1.05 EUR`",
    "- expected \u2192 1.05 EUR\n- actual \u2192 1.5 EUR",
    "### Expected\n\nThe label reads \u201c1.05 EUR\u201d.",
    "It returns **1.5 EUR** but it should return *1.05 EUR*.",
    "Expected\n--------\n1.05 EUR\n\nActual\n------\n1.5 EUR",
    "This gives:" + block("1.5 EUR") + "and not:" + block("1.05 EUR"),
    "Gives:" + block("1.5 EUR") + "What I need:" + block("1.05 EUR"),
]
SCRIPTS = [
    "want = '1.05 EUR'\nprint(stamp(105), want)",
    "expected_label = '1.05 EUR'\nprint(stamp(105))",
    "stamp(150) == '1.50 EUR'\nstamp(105) == '1.05 EUR'\nstamp(175) == '1.75 EUR'",
]
ERRORS = {
    "It should not be allowed.": "Exception",
    "Negative numbers should be refused.": "Exception",
    "This should error out, but gives 0.": "Exception",
    "### Expected\n\nAn exception is raised.": "Exception",
    "Expected: ValueError": "ValueError",
    "### Expected\n\nA `ValueError`.": "ValueError",
    "It would be better to raise a ValueError.": "ValueError",
}


@pytest.mark.parametrize(
    "body", [block("print(stamp(105))") + each for each in VALUES] + [block(each, "py") for each in SCRIPTS]
)
def test_a_value(make, body):
    assert make(body).test_module.endswith("assert stamp(105) == '1.05 EUR'\n")


@pytest.mark.parametrize("words", ERRORS)
def test_an_error(make, words):
    assert f"pytest.raises({ERRORS[words]})" in make(block("sacks(-5)", "python") + words).test_module


def test_an_error_that_is_not_expected(make):
    body = block("sacks(-5)", "python") + "Expected: ValueError should not come."
    assert "raises" not in make(body).test_module
