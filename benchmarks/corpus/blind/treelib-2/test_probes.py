import pytest
from treelib import Tree


@pytest.mark.parametrize(
    "tag, label",
    [
        ('"', r"\""),
        ('say "hi"', r"say \"hi\""),
        ('"quoted"', r"\"quoted\""),
        ('5"', r"5\""),
        ('a"b"c"d', r"a\"b\"c\"d"),
        ('{"k": 1}', r"{\"k\": 1}"),
        (['a"'], "['a\\\"']"),
        ("plain", "plain"),
        ("it's", "it's"),
        ("27 inch monitor", "27 inch monitor"),
        ("a, b [c]", "a, b [c]"),
        (42, "42"),
        ("{k: 1}", "{k: 1}"),
        ("x -> y", "x -> y"),
        ("\u201ccurly\u201d", "\u201ccurly\u201d"),
    ],
    ids=range(15),
)
def test_label(tag, label, tmp_path):
    tree = Tree()
    tree.create_node("top", "top")
    tree.create_node(tag, "leaf", parent="top")
    tree.to_graphviz(str(tmp_path / "out.dot"), shape="box")
    assert f'"leaf" [label="{label}", shape=box]' in (tmp_path / "out.dot").read_text(encoding="utf-8")
