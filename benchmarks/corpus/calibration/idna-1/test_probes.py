import idna
import pytest

STARTS = [
    "",
    "a",
    "caf\u00e9",
    "\u4e2d",
    "\U00020000",
    "\U00010428",
    "\U00017000a",
    "\U00017000",
    "ab\U00017234",
    "\U00018000\U00018001",
    "\U00031350",
]


@pytest.mark.parametrize("joiner", ["\u200c", "\u200d"])
@pytest.mark.parametrize("start", STARTS)
def test_rejected(start, joiner):
    with pytest.raises(idna.IDNAError):
        idna.alabel(start + joiner + "z")


@pytest.mark.parametrize("label", ["\u0915\u094d\u200d\u0937", "\u0915\u094d\u200c\u0937", "\U00017000"])
def test_accepted(label):
    assert idna.decode(idna.encode(label)) == label
