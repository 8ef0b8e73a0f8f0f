from treelib import Tree


def test_catalogue_is_exported(tmp_path):
    tree = Tree()
    tree.create_node("Screens", "screens")
    tree.create_node('27" monitor', "m27", parent="screens")
    tree.to_graphviz(str(tmp_path / "catalogue.dot"))
    assert r'"m27" [label="27\" monitor", shape=circle]' in (tmp_path / "catalogue.dot").read_text()
