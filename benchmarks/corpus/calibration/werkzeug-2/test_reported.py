import pytest
from werkzeug.routing import parse_converter_args


def test_mistyped_arguments_are_refused():
    with pytest.raises(ValueError):
        parse_converter_args("minlength=2;maxlength=8")
