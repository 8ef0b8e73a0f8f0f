import pytest
from vulture import Vulture


@pytest.mark.parametrize(
    "decorator",
    [
        "hooks[0]",
        "hooks['a'].add",
        "make().wrap",
        "make()()",
        "a.b(1).c(2)",
        "(lambda f: f)",
        "(a if b else c)",
        "(a or b)",
        "plain",
        "a.b",
        "a.b.c.d",
        "make()",
        "a.b(1)",
        "make(hooks[0])",
        "route('/', key=lambda f: f)",
        "(a)",
    ],
)
def test_function(decorator):
    finder = Vulture()
    finder.scan(f"@{decorator}\ndef job():\n    pass\n")
    assert [item.name for item in finder.unused_funcs] == ["job"]
