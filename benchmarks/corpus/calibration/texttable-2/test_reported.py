from texttable import Texttable


def test_same_table_in_two_styles():
    table = Texttable()
    table.add_rows([["item", "qty"], ["bolt", 12], ["nut", 30]])
    assert table.draw().startswith("+------+-----+")
    table.set_deco(Texttable.HEADER | Texttable.HLINES)
    assert [line.rstrip() for line in table.draw().splitlines()] == [
        "item   qty",
        "==========",
        "bolt   12",
        "----------",
        "nut    30",
    ]
