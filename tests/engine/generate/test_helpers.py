"""Tests that leave both the call and the check to a helper."""

import pytest
from support import agrees, broken

LABEL = """
    def label(name, width):
        if len(name) > width:
            return name[:width] + "~"
        return name + "." * (width - len(name))
"""
HELPED = """
import unittest

class TestLabel(unittest.TestCase):
    def {helper}(self, name, width, expected):
        {check}

    def test_red(self):
        self.{helper}("abcd", 4, "abcd")

    def test_green(self):
        self.{helper}("ab", 6, "ab....")
"""
CALL = "m.label(name, width)"
SIZES = {"name": ["x" * n for n in range(8)], "width": range(8)}
CHECKING_HELPERS = pytest.mark.parametrize(
    ("helper", "check"),
    [("assertLabel", f"self.assertEqual({CALL}, expected)"), ("check", f"assert {CALL} == expected")],
)


@CHECKING_HELPERS
def test_what_a_helper_finds_is_compared_with_the_twin(project, helper, check):
    failure = broken(project, LABEL, (") > width", ") >= width"), HELPED.format(helper=helper, check=check))
    found = failure.explanations[0]
    assert agrees(found.fails_when, "len(name) == width", **SIZES), found.fails_when
    # Only the red input has the result that the helper expects.
    assert found.failing_runs > 10


def test_nothing_is_confirmed_through_a_helper_that_does_not_say_what_it_got(project):
    tests = HELPED.format(helper="check", check=f"if {CALL} != expected: raise AssertionError")
    failure = broken(project, LABEL, (") > width", ") >= width"), tests)
    assert failure.culprits
    assert not failure.explanations


@CHECKING_HELPERS
def test_a_crash_inside_a_checking_helper_gets_its_condition_and_no_test_to_paste(project, helper, check):
    code = LABEL.replace('"." * (width - len(name))', '"." * (6 // (width - len(name)) + 3)')
    tests = HELPED.format(helper=helper, check=check)
    failure = project.write(m=code, test_m="import m\n" + tests).failure()
    assert failure.smallest_test is None
    found = failure.explanations[0]
    assert agrees(found.fails_when, "len(name) == width", **SIZES), found.fails_when
