import pytest
from tinydb import Query, TinyDB
from tinydb.storages import MemoryStorage


def within(value, *groups):
    return any(value in group for group in groups)


@pytest.mark.parametrize(
    "args, expected",
    [
        ((["a"],), "a"),
        (([],), ""),
        (({"a", "c"},), "ac"),
        (({"b": 1},), "b"),
        (("a", ["b"]), "ab"),
        ((("c", ["x"]),), "c"),
        ((["a"], {"c"}), "ac"),
        ((("b", {"k": 1}),), "b"),
        ((), ""),
        (("ab",), "ab"),
        ((("a", "c"),), "ac"),
        ((frozenset("b"),), "b"),
        (("a", ("b",)), "ab"),
        (((),), ""),
        ((range(3),), ""),
        ((("c", ("x",)),), "c"),
    ],
    ids=range(16),
)
def test_search(args, expected):
    db = TinyDB(storage=MemoryStorage)
    db.insert_multiple({"key": key} for key in "abc")
    assert "".join(row["key"] for row in db.search(Query().key.test(within, *args))) == expected
