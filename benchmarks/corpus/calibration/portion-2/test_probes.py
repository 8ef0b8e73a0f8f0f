import portion as P
import pytest


@pytest.mark.parametrize("base", [None, int, round, lambda x: x // 1], ids=["none", "int", "round", "floor"])
@pytest.mark.parametrize(
    "interval, step, reverse, expected",
    [
        (P.empty(), 1, False, []),
        (P.closed(5, 2), -1, True, []),
        (P.closed(0, 3) - P.closed(-1, 4), 2, False, []),
        (P.open(1, 2), 1, False, []),
        (P.closed(0, 3), 1, False, [0, 1, 2, 3]),
        (P.singleton(4) | P.closed(7, 8), -1, True, [8, 7, 4]),
    ],
    ids=range(6),
)
def test_iterate(interval, step, reverse, expected, base):
    assert list(P.iterate(interval, step, base=base, reverse=reverse)) == expected
