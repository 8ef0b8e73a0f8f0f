import pytest
from prettytable import PrettyTable


@pytest.mark.parametrize("divider", [False, True])
@pytest.mark.parametrize("container", [list, tuple])
@pytest.mark.parametrize("present, added", [(0, 0), (1, 0), (4, 0), (0, 1), (2, 1), (0, 2), (3, 5)])
def test_rows_are_added(present, added, container, divider):
    table = PrettyTable(["n", "square", "label"])
    for n in range(present):
        table.add_row([n, n * n, "old"])
    table.add_rows(container([n, n * n, "new"] for n in range(added)), divider=divider)
    assert len(table.rows) == present + added
