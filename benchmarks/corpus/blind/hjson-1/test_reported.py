import hjson


def test_description_left_blank():
    text = "{\n  title: Draft\n  description:\n    '''\n    '''\n}\n"
    assert hjson.loads(text) == {"title": "Draft", "description": ""}
