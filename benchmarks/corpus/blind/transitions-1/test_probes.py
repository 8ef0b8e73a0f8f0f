import pytest
from transitions import Machine


@pytest.fixture(autouse=True)
def run_every_probe(pytestconfig):
    pytestconfig.option.maxfail = 0  # the project's pytest.ini has -x


@pytest.mark.parametrize(
    "source, dest, allowed, expected",
    [
        ("a", None, None, True),
        ("*", None, None, True),
        (["a", "b"], None, None, True),
        ("a", None, True, True),
        ("*", None, True, True),
        (["c", "a"], None, True, True),
        (["a"], None, None, True),
        ("a", "b", None, True),
        ("a", "a", None, True),
        ("a", "=", True, True),
        ("*", "c", True, True),
        ("a", "b", False, False),
        ("a", None, False, False),
        ("b", None, None, False),
        ("b", "c", None, False),
        ("a", "nowhere", None, False),
    ],
    ids=str,
)
def test_may(source, dest, allowed, expected):
    machine = Machine(states=["a", "b", "c"], initial="a")
    machine.add_transition("go", source, dest, conditions=None if allowed is None else lambda: allowed)
    assert machine.may_go() is expected
