import pytest
from pycparser import CParser


@pytest.mark.parametrize(
    "statement",
    [
        "switch (n) {}",
        "switch (n % 3) {\n\n}",
        "switch (next(n)) { }",
        "if (n) switch (n) {} else n++;",
        "while (n--) { switch (n) {} }",
        "switch (n) { case 1: switch (n + 1) {} break; }",
        "switch (n) { default: break; } switch (0) {}",
        "again: switch (n) {}",
        "switch (n) switch (n) {}",
        "switch (n) { ; }",
        "switch (n) { {} }",
        "switch (n);",
        "switch (n) case 1: {}",
        "switch (n) { default: {} }",
        "switch (n) { int unused; }",
        "switch (n) { case 1: case 2: n = 0; break; default: n = 1; }",
        "switch (n) { case 1: switch (n) { case 2: ; } }",
        "if (n) {}",
        "while (n) {}",
        "{}",
    ],
)
def test_statement(statement):
    (function,) = CParser().parse("int f(int n) { " + statement + " return n; }").ext
    assert type(function.body.block_items[-1]).__name__ == "Return"
