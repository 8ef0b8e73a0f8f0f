import pytest
from pyrsistent import pmap


@pytest.mark.parametrize("last", [1, 5, 9, 15, 17, 29, 43, 51, 200])
@pytest.mark.parametrize("step, count", [(4, 3), (4, 11), (4, 12), (8, 15), (2, 20)])
def test_keys_are_found_after_set(step, count, last):
    keys = [*range(0, step * count, step), last]
    mapping = pmap()
    for key in keys:
        mapping = mapping.set(key, -key)
    assert [mapping.get(key) for key in keys] == [-key for key in keys]


@pytest.mark.parametrize("last", [1, 3, 5, 7])
def test_keys_are_found_after_update(last):
    added = dict.fromkeys([2, 4, 6, last], "new")
    mapping = pmap({0: "old"}).update(added)
    assert all(key in mapping for key in added)
