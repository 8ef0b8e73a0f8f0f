import pytest
from xmltodict import unparse


def test_comment_that_xml_cannot_hold_is_refused():
    with pytest.raises(ValueError):
        unparse({"job": {"#comment": "run with --force", "name": "backup"}})
