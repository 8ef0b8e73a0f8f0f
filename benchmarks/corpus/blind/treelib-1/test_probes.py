import pytest
from treelib import Tree


def chain(names):
    tree, parent = Tree(), None
    for name in names:
        tree.create_node(identifier=name, parent=parent)
        parent = name
    return tree


@pytest.mark.parametrize(
    "join, under, node, parent",
    [
        ("paste", "a", "x", "a"),
        ("paste", "b", "x", "b"),
        ("paste", "c", "x", "c"),
        ("merge", "a", "y", "a"),
        ("merge", "b", "y", "b"),
        ("merge", "c", "y", "c"),
        ("paste", "a", "y", "x"),
        ("paste", "c", "z", "y"),
        ("merge", "b", "z", "y"),
        ("merge", "a", "c", "b"),
        ("paste", "b", "b", "a"),
    ],
)
def test_joined(join, under, node, parent):
    tree = chain("abc")
    getattr(tree, join)(under, chain("xyz"))
    assert tree.ancestor(node) == parent


def test_node_shared_with_another_tree():
    tree = chain("ab")
    tree.add_node(chain("xy")["y"], parent="b")
    assert tree.ancestor("y") == "b"


def test_level_of_a_pasted_root():
    tree = chain("abc")
    tree.paste("c", chain("xy"))
    assert tree.ancestor("x", level=1).identifier == "b"


@pytest.mark.parametrize("level, expected", [(0, "a"), (1, "b"), (2, "c")])
def test_level(level, expected):
    assert chain("abcd").ancestor("d", level=level).identifier == expected


def test_subtree():
    assert chain("abcd").subtree("b").ancestor("d") == "c"
