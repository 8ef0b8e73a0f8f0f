from texttable import Texttable


def test_staff_list_is_drawn():
    table = Texttable()
    table.add_rows([["name", "age"], ["Olga", 41], ["Nan", 67], ["Piet", 29.5]])
    assert "| Nan " in table.draw()
