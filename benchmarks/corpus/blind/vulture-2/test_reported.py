from vulture import Vulture

SOURCE = """
from gui import buttons

@buttons[0].clicked.connect
def on_save():
    pass
"""


def test_handler_is_scanned():
    finder = Vulture()
    finder.scan(SOURCE)
    assert [item.name for item in finder.get_unused_code()] == ["on_save"]
