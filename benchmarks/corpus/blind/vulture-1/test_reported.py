from vulture import Vulture

SOURCE = """
def setup_module():
    print("connecting")

def test_total():
    assert 1 + 1 == 2
"""


def test_no_dead_code_in_a_test_module():
    finder = Vulture()
    finder.scan(SOURCE, filename="test_orders.py")
    assert [item.name for item in finder.get_unused_code()] == []
