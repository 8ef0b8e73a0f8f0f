import pytest
from pycparser import CParser


@pytest.mark.parametrize(
    "literal, expected",
    [
        ("7u", "unsigned int"),
        ("0U", "unsigned int"),
        ("86400l", "long int"),
        ("0755L", "long int"),
        ("0x1fLL", "long long int"),
        ("12ull", "unsigned long long int"),
        ("3LU", "unsigned long int"),
        ("0b101u", "unsigned int"),
        ("9llU", "unsigned long long int"),
        ("7", "int"),
        ("0", "int"),
        ("86400", "int"),
        ("0755", "int"),
        ("0xFF00", "int"),
        ("0x1f", "int"),
        ("0b101", "int"),
        ("2.5L", "long double"),
        ("2.5f", "float"),
        ("1e3", "double"),
        ("'u'", "char"),
        ('"10UL"', "string"),
    ],
)
def test_constant_type(literal, expected):
    (declaration,) = CParser().parse(f"long value = {literal};").ext
    assert (declaration.init.type, declaration.init.value) == (expected, literal)
