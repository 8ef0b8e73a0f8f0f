from treelib import Tree


def test_manager_after_a_merger():
    company = Tree()
    company.create_node(identifier="board")
    company.create_node(identifier="research", parent="board")
    startup = Tree()
    startup.create_node(identifier="founder")
    startup.create_node(identifier="engineer", parent="founder")
    company.merge("research", startup)
    assert company.ancestor("engineer") == "research"
