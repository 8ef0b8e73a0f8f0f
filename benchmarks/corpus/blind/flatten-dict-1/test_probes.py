import numpy as np
import pytest
from flatten_dict import flatten

TYPES = (list, tuple, np.ndarray)


@pytest.mark.parametrize("make", [list, tuple, np.array])
@pytest.mark.parametrize("items", [[7], [1, 2], [0, 0, 0], ["a", "b"], [1.5], list(range(9))], ids=str)
@pytest.mark.parametrize("nested", [True, False])
def test_sequence(make, items, nested):
    data, prefix = ({"a": {"b": make(items)}}, ("a", "b")) if nested else ({"a": make(items)}, ("a",))
    assert flatten(data, enumerate_types=TYPES) == {(*prefix, i): item for i, item in enumerate(items)}


def test_array_at_the_top():
    assert flatten(np.array([4, 5]), enumerate_types=TYPES) == {(0,): 4, (1,): 5}


def test_matrix_at_the_top():
    assert flatten(np.array([[4, 5]]), enumerate_types=TYPES) == {(0, 0): 4, (0, 1): 5}


@pytest.mark.parametrize("options", [{}, {"enumerate_types": TYPES, "max_flatten_depth": 1}])
def test_array_left_whole(options):
    array = np.array([1, 2])
    assert flatten({"a": array}, **options)["a",] is array
