import jmespath
import pytest

ROWS = [{"n": 3, "name": "c"}, {"n": 0, "name": ""}, {"n": 8, "name": "a"}]
SELECTIONS = [
    ("rows", ROWS),
    ("rows[:1]", ROWS[:1]),
    ("rows[?n == `0`]", ROWS[1:2]),
    ("rows[1:]", ROWS[1:]),
    ("rows[?n > `8`]", []),
    ("rows[3:]", []),
    ("spare", []),
    ("`[]`", []),
]


@pytest.mark.parametrize("key", ["n", "name"])
@pytest.mark.parametrize("selection, rows", SELECTIONS)
def test_max_by(selection, rows, key):
    found = jmespath.search(f"max_by({selection}, &{key})", {"rows": ROWS, "spare": []})
    assert found == max(rows, key=lambda row: row[key], default=None)
