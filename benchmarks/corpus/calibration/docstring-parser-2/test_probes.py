import pytest
from docstring_parser.numpydoc import parse


@pytest.mark.parametrize(
    "description, expected",
    [
        ("Default is 10.", "10"),
        ("Default: None.", "None"),
        ("Defaults to 2.5. Must be positive", "2.5"),
        ("The codec, default = utf-8.", "utf-8"),
        ("Default is -1. Use 0 for none.", "-1"),
        ("Defaults to out.txt.", "out.txt"),
        ("Default True...", "True"),
        ("A nondefault port", None),
        ("Passed to setdefault later", None),
        ("Default is 10", "10"),
        ("Default: None", "None"),
        ("Must be positive. Defaults to 2.5", "2.5"),
        ("The codec, default = utf-8", "utf-8"),
        ("Default is -1, so no limit.", "-1"),
        ("Defaults to out.txt in the folder.", "out.txt"),
        ("Default is .5", ".5"),
        ("Default is 3; never more.", "3"),
        ("The port.", None),
        ("Version 1.2.", None),
    ],
)
def test_default(description, expected):
    text = f"Summary.\n\nParameters\n----------\nvalue : object, optional\n    {description}\n"
    assert parse(text).params[0].default == expected
