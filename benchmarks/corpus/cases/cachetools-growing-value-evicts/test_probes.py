import pytest
from cachetools import LRUCache


@pytest.mark.parametrize(
    "maxsize, sizes, key, size, survivors",
    [
        (10, [3, 4], "b", 5, "ab"),
        (10, [3, 4], "b", 7, "ab"),
        (10, [2, 2, 5], "c", 6, "abc"),
        (20, [6, 6, 6], "b", 7, "abc"),
        (20, [1, 9], "b", 11, "ab"),
        (100, [30, 20, 10], "c", 41, "abc"),
        (7, [1, 1, 1, 2], "d", 3, "abcd"),
        (12, [4, 3, 4], "c", 6, "bc"),
        (10, [3, 4], "b", 4, "ab"),
        (10, [3, 7], "b", 2, "ab"),
        (10, [3, 7], "b", 7, "ab"),
        (10, [3, 4], "b", 8, "b"),
        (12, [3, 4], "b", 5, "ab"),
        (10, [3, 4], "c", 3, "abc"),
        (10, [3, 4], "c", 5, "bc"),
        (10, [4], "a", 9, "a"),
        (20, [6, 6, 6], "a", 7, "abc"),
        (20, [1, 9], "b", 10, "ab"),
        (100, [30, 20, 10], "c", 40, "abc"),
        (7, [1, 1, 1, 2], "e", 7, "e"),
        (5, [], "a", 5, "a"),
    ],
    ids=str,
)
def test_keys_left_after_a_store(maxsize, sizes, key, size, survivors):
    cache = LRUCache(maxsize, getsizeof=len)
    for name, length in zip("abcd", sizes, strict=False):
        cache[name] = "x" * length
    cache[key] = "y" * size
    assert "".join(sorted(cache)) == survivors
