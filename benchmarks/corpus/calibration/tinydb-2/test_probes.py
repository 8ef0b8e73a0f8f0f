import pytest
from tinydb import TinyDB
from tinydb.storages import MemoryStorage


@pytest.mark.parametrize(
    "size, removed, ids, expected",
    [
        (3, [], [4], []),
        (3, [], [1, 9], [1]),
        (3, [2], [2], []),
        (0, [], [1], []),
        (5, [1], [1, 2, 3], [2, 3]),
        (2, [], [0, 2], [2]),
        (9, [4, 5], [9, 5, 1], [9, 1]),
        (3, [], ["1"], []),
        (3, [], [3], [3]),
        (3, [], [1, 2, 3], [1, 2, 3]),
        (3, [2], [1, 3], [1, 3]),
        (0, [], [], []),
        (3, [], [], []),
        (9, [4, 5], [9, 1], [9, 1]),
        (5, [1, 2, 3], [5], [5]),
        (1, [], [1], [1]),
    ],
    ids=str,
)
def test_update(size, removed, ids, expected):
    db = TinyDB(storage=MemoryStorage)
    db.insert_multiple({"n": n} for n in range(size))
    db.remove(doc_ids=removed)
    assert db.update({"seen": True}, doc_ids=ids) == expected
