import pytest
import vobject
from vobject.base import VObjectError


def test_label_that_cannot_be_written_is_refused():
    card = vobject.vCard()
    card.add("fn").value = "Ada Lovelace"
    phone = card.add("tel")
    phone.value = "555-0100"
    phone.params["LABEL"] = ["Front desk\nsecond floor"]
    with pytest.raises(VObjectError):
        card.serialize()
