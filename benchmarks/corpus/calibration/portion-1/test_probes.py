import portion as P
import pytest


@pytest.mark.parametrize(
    "rows",
    [
        [(0, 2, "a"), (3, 6, "b"), (5, 8, "a")],
        [(0, 9, 1), (0, 9, 2), (0, 9, 1)],
        [(0, 1, "a"), (2, 3, "b"), (4, 7, "c"), (6, 9, "a")],
        [(0, 1, None), (4, 6, 0), (5, 5, None)],
        [(7, 9, "x"), (0, 4, "y"), (4, 5, "x"), (20, 21, "z")],
        [(0, 3, (1,)), (2, 6, (2,)), (6, 7, (1,))],
        [(0, 0, "a"), (1, 1, "b"), (2, 8, "c"), (3, 4, "b")],
        [(0, 5, True), (1, 4, False), (2, 3, True)],
        [(0, 5, "a")],
        [(0, 5, "a"), (3, 8, "b")],
        [(0, 2, "a"), (3, 5, "b"), (6, 8, "a")],
        [(0, 9, 1), (0, 9, 2), (0, 9, 3)],
        [(0, 4, "a"), (2, 6, "a"), (5, 8, "b")],
        [(0, 4, "a"), (3, 6, "b"), (8, 9, "a")],
        [(0, 2, "a"), (3, 6, "b"), (5, 8, "b")],
        [(0, 9, [1]), (2, 6, [2]), (3, 4, [3])],
        [(0, 3, "a"), (7, 9, "b"), (2, 5, "a")],
    ],
    ids=str,
)
def test_same_as_assigning_one_by_one(rows):
    pairs = [(P.closed(low, high), value) for low, high, value in rows]
    expected = P.IntervalDict()
    for interval, value in pairs:
        expected[interval] = value
    assert P.IntervalDict(pairs).as_dict() == expected.as_dict()
