import pytest
from jsondiff import delete, diff, insert, replace
from jsondiff.symbols import Symbol


@pytest.mark.parametrize("symbol", [delete, insert], ids=repr)
@pytest.mark.parametrize("other", ["delete", "$insert", 0, None, (), replace, Symbol("other")], ids=repr)
def test_unequal(symbol, other):
    assert symbol != other


@pytest.mark.parametrize("symbol", [delete, insert, replace], ids=repr)
def test_equal(symbol):
    assert symbol == Symbol(symbol.label)


@pytest.mark.parametrize(
    "old, new, deletes",
    [
        ([1, 2], [1], True),
        ([1], [1, 2], False),
        ({"a": 1}, {"a": 2}, False),
        ({"a": 1, "b": 2}, {"a": 1}, True),
        ({"a": 1, "b": 2}, {"a": 3}, True),
        ([1], [1], False),
    ],
    ids=str,
)
def test_search_among_keys(old, new, deletes):
    assert any(key == delete for key in diff(old, new)) == deletes
