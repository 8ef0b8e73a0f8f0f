import configargparse
import pytest


@pytest.mark.parametrize("default", [None, "plain"])
@pytest.mark.parametrize(
    "text, value",
    [
        ("", None),
        ("null", None),
        ("~", None),
        ("NULL", None),
        ("# later", None),
        ("None", "None"),
        ("'null'", "null"),
        ("0", "0"),
        ("false", "False"),
        ("bold", "bold"),
        ("1.5", "1.5"),
    ],
)
def test_value(text, value, default):
    parser = configargparse.ArgumentParser(config_file_parser_class=configargparse.YAMLConfigFileParser)
    parser.add_argument("--style", default=default)
    assert parser.parse_args([], config_file_contents=f"style: {text}\n").style == (value or default)
