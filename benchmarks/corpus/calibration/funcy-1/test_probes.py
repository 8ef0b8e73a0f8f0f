import pytest
from funcy import autocurry


def one(a, **rest):
    return a, rest


def three(a, b, c, **rest):
    return a, b, c, rest


def optional(a, b, c=9, **rest):
    return a, b, c, rest


def closed(a, b, c=9):
    return a, b, c


@pytest.mark.parametrize(
    "func, calls",
    [
        (one, [((), {"x": 1}), ((1,), {})]),
        (one, [((), {"x": 1, "y": 2}), ((), {"a": 1})]),
        (three, [((1, 2), {"x": 1}), ((3,), {})]),
        (three, [((1,), {"x": 1}), ((2,), {}), ((3,), {})]),
        (three, [((), {"x": 1, "y": 2, "z": 3}), ((1, 2, 3), {})]),
        (three, [((), {"c": 3, "x": 1}), ((1,), {}), ((2,), {})]),
        (optional, [((1,), {"x": 1, "y": 2}), ((2,), {})]),
        (optional, [((1,), {"c": 3, "x": 1}), ((2,), {})]),
        (one, [((1,), {"x": 1, "y": 2})]),
        (three, [((1,), {"x": 1}), ((2, 3), {})]),
        (three, [((), {"x": 1, "y": 2}), ((1, 2, 3), {})]),
        (three, [((1,), {}), ((2,), {}), ((3,), {"x": 1})]),
        (three, [((), {"c": 3}), ((), {"b": 2}), ((1,), {})]),
        (optional, [((1,), {"x": 1}), ((2,), {})]),
        (optional, [((1,), {"c": 3}), ((2,), {"x": 1})]),
        (closed, [((1,), {"c": 3}), ((2,), {})]),
        (closed, [((), {"b": 2}), ((), {"a": 1})]),
    ],
)
def test_calls_add_up(func, calls):
    result, all_args, all_kwargs = autocurry(func), (), {}
    for args, kwargs in calls:
        result = result(*args, **kwargs)
        all_args += args
        all_kwargs |= kwargs
    assert result == func(*all_args, **all_kwargs)
