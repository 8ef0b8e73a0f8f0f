import pytest
from docstring_parser import DocstringStyle, parse


@pytest.mark.parametrize(
    "body",
    [
        "@property objects are skipped.",
        "Use it so:\n\n@retry(3)\ndef f(): ...",
        ":-) is accepted",
        ":param a b c d: too many words",
        ":unfinished",
        "Args:\n    none at all",
        "Raises:\n    whatever the callback raises",
        "@param size\n\nArgs:\n    size: bytes",
        "Parameters\n----------\nsize : int\n    Bytes.\n\n@see the manual",
        "Mail admin@example.org for help.",
        "It skips @property objects.",
        "Smile :-) and go on.",
        ":param size: bytes\n:returns: the data",
        "@param size: bytes\n@return: the data",
        "Args:\n    size (int): bytes",
        "Raises:\n    OSError: on failure",
        "Parameters\n----------\nsize : int\n    Bytes.",
        "Remark:\n    none at all",
        "",
    ],
)
def test_detected_style(body):
    assert parse(f"Read data.\n\n{body}").short_description == "Read data."


@pytest.mark.parametrize(
    "body, style",
    [
        ("@property objects are skipped.", "GOOGLE"),
        (":unfinished", "NUMPYDOC"),
        ("Args:\n    none at all", "REST"),
    ],
)
def test_given_style(body, style):
    assert parse(f"Read data.\n\n{body}", DocstringStyle[style]).short_description == "Read data."
