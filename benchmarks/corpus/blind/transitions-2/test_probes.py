import pytest
from transitions import Machine


@pytest.fixture(autouse=True)
def run_every_probe(pytestconfig):
    pytestconfig.option.maxfail = 0  # the project's pytest.ini has -x


def build(condition):
    machine = Machine(states=["a", "b"], initial="a", send_event=True)
    machine.add_transition("go", "a", "b", conditions=condition)
    return machine


@pytest.mark.parametrize(
    "condition, expected",
    [
        (lambda e: e.transition.dest == "b", True),
        (lambda e: e.transition.source == "b", False),
        (lambda e: e.state.name == "a", True),
        (lambda e: e.event.name == "go", True),
        (lambda e: len(e.transition.conditions) == 1, True),
        (lambda e: e.state.value == "z", False),
        (lambda e: e.event.name in e.kwargs, False),
        (lambda e: e.args == (1,), True),
        (lambda e: e.kwargs["size"] > 5, False),
        (lambda e: e.model.is_a(), True),
        (lambda e: e.machine.initial == "a", True),
        (lambda e: True, True),
        (lambda e: e.error is not None, False),
    ],
    ids=range(13),
)
def test_may(condition, expected):
    assert build(condition).may_go(1, size=3) is expected


@pytest.mark.parametrize(
    "condition", [lambda e: e.transition.dest == "b", lambda e: e.state.name == "a"], ids=range(2)
)
def test_trigger(condition):
    assert build(condition).go()
