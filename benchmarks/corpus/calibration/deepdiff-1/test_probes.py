import pytest
from deepdiff import DeepDiff


class Bag:
    def __init__(self, items):
        self.items = items

    def __iter__(self):
        return iter(self.items)


def values(items):
    return dict(enumerate(items)).values()


def generator(items):
    return (item for item in items)


@pytest.mark.parametrize("container", [values, Bag, generator, list, tuple])
@pytest.mark.parametrize(
    "old, new",
    [
        ([1, 2], [1, 3]),
        (["a"], ["b"]),
        ([1.5, "x", 3], [1.5, "y", 3]),
        ([1], [2, 3]),
        ([[1]], [[2]]),
        ([1, {"k": 1}], [2, {"k": 1}]),
    ],
    ids=str,
)
def test_change_is_found(container, old, new):
    assert "values_changed" in DeepDiff(container(old), container(new))
