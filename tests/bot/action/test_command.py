"""The /explain command."""

import pytest

from whyred.bot.action import command
from whyred.engine import Assertion, WhyredError

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(
    ("comment", "tests", "assertion"),
    [
        ("/explain", (), None),
        ("/explain `a.py::test_b[x y]`, a.py::test_c\r\nThanks", ("a.py::test_b[x y]", "a.py::test_c"), None),
        ("/explain a.py::test_b src/m.py:14:top >= d['k']", ("a.py::test_b",), "top >= d['k']"),
        ("/explain --assert 'src/m.py:14:top >= 0'", (), "top >= 0"),
    ],
)
def test_commands(comment, tests, assertion):
    assert command.is_command(comment)
    asked = command.parse(comment)
    assert asked.tests == tests
    assert asked.assertions == ((Assertion("src/m.py", 14, assertion),) if assertion else ())


@pytest.mark.parametrize("comment", ["", "/explained", "Try /explain", "> /explain", "Hi\n/explain"])
def test_other_comments_are_no_commands(comment):
    assert not command.is_command(comment)


@pytest.mark.parametrize("arguments", ["-p evil", "a.py::test_b --pdb", "m.py:14:top >="])
def test_a_command_takes_nothing_else(arguments):
    with pytest.raises(WhyredError):
        command.parse(f"/explain {arguments}")
