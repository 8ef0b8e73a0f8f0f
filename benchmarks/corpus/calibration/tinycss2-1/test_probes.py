import pytest
import tinycss2


@pytest.mark.parametrize(
    "css, kind",
    [
        (r"\d800(1)", "function"),
        (r"\dfff()", "function"),
        (r"x\DC00 y(a, b)", "function"),
        (r"\00dabc(1)", "function"),
        (r"smile\d83d\de00(3)", "function"),
        (r"url\dddd(x)", "function"),
        (r"[f\d900(1)]", "[] block"),
        (r"outer(in\db00(2))", "function"),
        (r"\d7ff(1)", "function"),
        (r"\e000(1)", "function"),
        (r"smile\1f600(3)", "function"),
        (r"\41(1)", "function"),
        (r"\110000(1)", "function"),
        (r"\d800", "ident"),
        (r"f(\d800)", "function"),
        (r'"\dfff"', "string"),
        (r"u\72l(x)", "url"),
        ("rgb(1, 2, 3)", "function"),
        ("größe(2)", "function"),
    ],
)
def test_one_token(css, kind):
    assert [token.type for token in tinycss2.parse_component_value_list(css)] == [kind]
