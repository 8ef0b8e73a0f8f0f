"""What feeds a failure by another way than a variable or a field."""

import pytest

CASES = {
    "output": (
        "def show(n):\n    print(n, 'items')",
        "def test_red(capsys):\n    m.show(1)\n    assert capsys.readouterr().out == '1 item'",
    ),
    "a log": (
        "def show(n):\n    __import__('logging').warning('%s items', n)",
        "def test_red(caplog):\n    m.show(1)\n    assert caplog.messages == ['1 item']",
    ),
    "a file": (
        "def save(path):\n    path.write_text('1 items')",
        "def test_red(tmp_path):\n    m.save(tmp_path / 'a')\n    assert not (tmp_path / 'a').read_text()",
    ),
    "a buffer": (
        "def save(out):\n    out.write('1 items')",
        "def test_red():\n    out = io.StringIO()\n    m.save(out)\n    assert out.getvalue() == '1 item'",
    ),
    "an item of an array": (
        "def fill(cells):\n    cells[0] = len(cells) * len(repr(cells)) // 2",
        "def test_red():\n    cells = array.array('i', [0])\n    m.fill(cells)\n    assert cells[0] == 999",
    ),
}


@pytest.mark.parametrize("way", CASES)
def test_it_feeds_the_failure(project, way):
    source, test = CASES[way]
    failure = project.write(m=source, test_m=f"import array, io, m\n{test}").failure(without={"rescue"})
    assert (failure.suspects[0].line, "slice" in failure.suspects[0].signals) == (2, True)


def test_output_that_the_test_does_not_read_feeds_nothing(project):
    test = "import m\ndef test_red(caplog):\n    m.show(1)\n    assert caplog.messages"
    failure = project.write(m="def show(n):\n    print(n)", test_m=test).failure(without={"rescue"})
    assert "slice" not in failure.suspects[0].signals
