import pytest
from texttable import Texttable

FLAGS = {"b": Texttable.BORDER, "t": Texttable.HEADER, "h": Texttable.HLINES, "v": Texttable.VLINES}


def style(table, letters):
    return table.set_deco(sum(FLAGS[letter] for letter in letters))


def cities():
    return Texttable().add_rows([["city", "code"], ["Oslo", "OSL"], ["Lima", "LIM"], ["Perth", "PER"]])


@pytest.mark.parametrize(
    "first, drawn, second",
    [
        ("bthv", True, "hv"),
        ("bthv", True, "bth"),
        ("bthv", True, "b"),
        ("h", True, "bh"),
        ("h", True, "hv"),
        ("hv", True, "bv"),
        ("b", True, "bv"),
        ("bt", True, "th"),
        ("thv", True, "th"),
        ("bthv", True, "bthv"),
        ("bthv", True, "bv"),
        ("bthv", True, "bhv"),
        ("h", True, "th"),
        ("b", True, "bth"),
        ("bthv", True, "t"),
        ("bthv", True, "tv"),
        ("bh", True, ""),
        ("t", True, "bthv"),
        ("v", True, "h"),
        ("bthv", False, "hv"),
        ("h", False, "bh"),
        ("b", False, "bv"),
    ],
)
def test_restyled_table_matches_a_fresh_one(first, drawn, second):
    table = style(cities(), first)
    if drawn:
        table.draw()
    assert style(table, second).draw() == style(cities(), second).draw()
