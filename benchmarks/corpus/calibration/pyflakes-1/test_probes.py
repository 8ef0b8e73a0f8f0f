import io

import pytest
from pyflakes.api import check
from pyflakes.reporter import Reporter


@pytest.mark.parametrize(
    "source",
    [
        "\0",
        "x = 1\n\0",
        "# a\0b\n",
        "s = 'a\0'\n",
        b"pass\0",
        "y = 2\n".encode("utf-32"),
        "pass\n".encode("utf-16-be"),
        "def f(:\n\0",
        "def f(:\n",
        "x = (\n",
        b"x ==\n",
        "if x:\npass\n",
        b"# coding: nothing\n",
        b"s = '\xff'\n",
        "a = 1\nb = 2\nc = $\n",
        "x = \x01\n",
        "s = '\\0\n",
    ],
    ids=repr,
)
def test_broken_source(source):
    errors = io.StringIO()
    assert check(source, "m.py", Reporter(io.StringIO(), errors)) == 1
    assert errors.getvalue().startswith("m.py:")
