import ast

from pyflakes.checker import Checker


def test_running_total_is_not_unused():
    source = "def running(steps, total):\n    return [total := total + step for step in steps]\n"
    assert [str(message) for message in Checker(ast.parse(source)).messages] == []
