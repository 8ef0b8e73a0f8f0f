import pytest
import tablib

TEXTS = [" ", "    ", "\t", "\n", " \r\n", "\u00a0", "", " x", "x ", "a b", "\tq\n", "\u200b", "-"]


@pytest.mark.parametrize("cell", [*TEXTS, None, 0], ids=repr)
def test_cell(cell):
    table = tablib.Dataset(("north", "windy"), ("south", cell), headers=("region", "weather"))
    assert "south" in table.export("rst")


@pytest.mark.parametrize("header", ["  ", "\t", "", " sum ", "net sum"], ids=repr)
def test_header(header):
    table = tablib.Dataset(("rent", 1200), ("food", 4500), headers=("cost", header))
    assert "4500" in table.export("rst")


@pytest.mark.parametrize("cell", ["   ", "", " . "], ids=repr)
def test_grid_without_headers(cell):
    table = tablib.Dataset((cell, "first"), ("label", "second"))
    assert "second" in table.export("rst", force_grid=True)


@pytest.mark.parametrize("form", ["csv", "json", "jira"])
def test_other_formats(form):
    assert "south" in tablib.Dataset(("south", " ")).export(form)
