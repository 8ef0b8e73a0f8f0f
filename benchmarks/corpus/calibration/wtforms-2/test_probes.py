import pytest
from wtforms import FieldList, Form, FormField, StringField


class Row(Form):
    cells = FieldList(StringField())


class Sheet(Form):
    rows = FieldList(FormField(Row))


EDITS = {
    "nothing": lambda rows: None,
    "pop first": lambda rows: rows.pop_entry(0),
    "pop second": lambda rows: rows.pop_entry(1),
    "pop last": lambda rows: rows.pop_entry(),
    "insert second": lambda rows: rows.insert_entry(1, {"cells": ["n"]}),
    "append": lambda rows: rows.append_entry({"cells": ["n"]}),
}


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("row", [0, 1])
@pytest.mark.parametrize("prefix", ["", "q1-"])
def test_name_of_a_new_cell(prefix, row, edit):
    form = Sheet(prefix=prefix, data={"rows": [{"cells": [text]} for text in "abc"]})
    EDITS[edit](form.rows)
    assert form.rows[row].cells.append_entry("x").name == f"{prefix}rows-{row}-cells-1"
