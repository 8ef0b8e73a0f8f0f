import pytest
from wtforms import FieldList, Form, FormField, StringField


class Post(Form):
    tags = FieldList(StringField())


class Page(Form):
    post = FormField(Post)


def tags(where):
    data = {"tags": ["a", "b", "c"]}
    if where == "post-":
        return Page(data={"post": data}).post.tags
    return Post(prefix=where, data=data).tags


EDITS = {
    "pop first": lambda field: field.pop_entry(0),
    "pop last": lambda field: field.pop_entry(),
    "insert first": lambda field: field.insert_entry(0, "x"),
    "insert inside": lambda field: field.insert_entry(2, "x"),
    "append": lambda field: field.append_entry("x"),
    "nothing": lambda field: None,
}


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("where", ["", "draft-", "x_", "post-"])
def test_names(where, edit):
    field = tags(where)
    EDITS[edit](field)
    assert [entry.name for entry in field] == [f"{where}tags-{n}" for n in range(len(field))]
