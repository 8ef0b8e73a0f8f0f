import pytest
from toolz import partition_all


class Sized:
    def __init__(self, items, claimed):
        self.items, self.claimed = items, claimed

    def __iter__(self):
        return iter(range(self.items))

    def __len__(self):
        return self.claimed


@pytest.mark.parametrize(
    "n, items, claimed",
    [
        (3, 4, 5),
        (3, 5, 4),
        (2, 3, 4),
        (5, 2, 0),
        (5, 7, 9),
        (4, 1, 3),
        (10, 23, 21),
        (4, 11, 100),
    ],
)
def test_refused(n, items, claimed):
    with pytest.raises(LookupError):
        list(partition_all(n, Sized(items, claimed)))


@pytest.mark.parametrize(
    "n, items, claimed",
    [
        (3, 4, 4),
        (3, 5, 5),
        (5, 2, 2),
        (10, 23, 23),
        (3, 4, 7),
        (2, 3, 1),
        (4, 11, 3),
        (3, 6, 6),
        (3, 6, 5),
        (1, 4, 9),
        (4, 0, 2),
    ],
)
def test_partitioned(n, items, claimed):
    expected = [tuple(range(start, min(start + n, items))) for start in range(0, items, n)]
    assert list(partition_all(n, Sized(items, claimed))) == expected


def test_iterator_without_a_length():
    assert list(partition_all(2, iter("abc"))) == [("a", "b"), ("c",)]
