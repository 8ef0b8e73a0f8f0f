import pytest
import vobject
from vobject.base import VObjectError


def written(values, text="hello"):
    card = vobject.vCard()
    card.add("fn").value = "Bo"
    note = card.add("note")
    note.value = text
    note.params["X-TAG"] = values
    return card.serialize()


@pytest.mark.parametrize(
    "values",
    [
        ["a\nb"],
        ["a\r\nb"],
        ["a\rb"],
        ["end\n"],
        ["\nstart"],
        ["ok", "x\ny"],
        ["a, b\nc"],
        ["\n"],
        ['say "hi"'],
        ['"a"\nb'],
    ],
    ids=repr,
)
def test_refused(values):
    with pytest.raises(VObjectError):
        written(values)


@pytest.mark.parametrize(
    "values, text",
    [
        (["a b"], "x"),
        (["a\tb"], "x"),
        (["a\\nb"], "x"),
        (["a, b"], "x"),
        (["one", "two"], "x"),
        (["plain"], "two\nlines"),
        (["k:v"], "x"),
        (["Zoë"], "x"),
    ],
    ids=repr,
)
def test_written(values, text):
    assert vobject.readOne(written(values, text)).note.params["X-TAG"] == values
