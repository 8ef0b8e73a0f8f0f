import bracex
import pytest


def test_too_many_file_names():
    with pytest.raises(bracex.ExpansionLimitException):
        bracex.expand("app{,.min}.{js,css}{,.gz}", limit=5)
