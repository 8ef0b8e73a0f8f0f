import idna
import pytest


def test_misplaced_joiner_is_rejected():
    with pytest.raises(idna.IDNAError):
        idna.encode("\U00017001\u200d\U00017002.example")
