import jsondiff


def test_names_of_changed_fields():
    changes = jsondiff.diff({"name": "Ada", "age": 36, "city": "Bath"}, {"name": "Ada", "age": 37})
    assert [key for key in changes if key != jsondiff.delete] == ["age"]
