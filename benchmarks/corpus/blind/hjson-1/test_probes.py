import hjson
import pytest

QUOTES = "'" * 3


@pytest.mark.parametrize("in_list", [True, False])
@pytest.mark.parametrize(
    "body, expected",
    [
        ("", ""),
        ("   ", ""),
        ("\n", ""),
        ("\n  ", ""),
        ("  \n ", ""),
        ("\n\n  ", ""),
        ("a", "a"),
        (" a b", "a b"),
        ("\n  a\n  ", "a"),
        ("\n  a\n  b\n  ", "a\nb"),
        ("it's", "it's"),
        ("\n\n\n  ", "\n"),
    ],
    ids=repr,
)
def test_multiline(body, expected, in_list):
    value = f"\n  {QUOTES}{body}{QUOTES}\n"
    if in_list:
        assert hjson.loads(f"[{value}]") == [expected]
    else:
        assert hjson.loads(f"{{\n  key:{value}}}") == {"key": expected}


@pytest.mark.parametrize("empty", ['""', "''"])
def test_ordinary_empty_string(empty):
    assert hjson.loads(f"{{\n  key: {empty}\n}}") == {"key": ""}
