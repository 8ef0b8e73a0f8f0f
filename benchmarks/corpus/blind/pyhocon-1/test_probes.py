import pytest
from pyhocon import ConfigFactory, HOCONConverter


@pytest.mark.parametrize(
    "value, expected",
    [
        ("1 second", "1000"),
        ("5 minutes", "300000"),
        ("250 ms", "250"),
        ("2 hours", "7200000"),
        ("1 day", "86400000"),
        ("10s", "10000"),
        ("{\nb = 3 seconds\n}", '{"b":3000}'),
        ("0 seconds", "0"),
        ("1", "1"),
        ("2.5", "2.5"),
        ("-40", "-40"),
        ('"5 minutes"', '"5minutes"'),
        ("true", "true"),
        ("null", "null"),
        ("[1, 2]", "[1,2]"),
        ("{\nb = 3\n}", '{"b":3}'),
        ("seconds", '"seconds"'),
    ],
)
def test_json_without_spaces(value, expected):
    text = HOCONConverter.to_json(ConfigFactory.parse_string(f"a = {value}\n"))
    assert "".join(text.split()) == f'{{"a":{expected}}}'
