import pytest
from mako.template import Template

SHOW = '<%def name="show(a, b=None)">${a}|${b}</%def>'


@pytest.mark.parametrize(
    "value, expected",
    [
        ("${x}${y}", "pq"),
        ("${x} ${y}", "p q"),
        ("(${x}, ${y})", "(p, q)"),
        ("${x}-${y}-${x}", "p-q-p"),
        ("${x.upper()}.${y * 2}", "P.qq"),
        ("id_${x}_${x}", "id_p_p"),
        ("${x} {note}", "p {note}"),
        ("{${y}}", "{q}"),
        ("${x}", "p"),
        ("${x + y}", "pq"),
        ("a long prefix before ${x}", "a long prefix before p"),
        ("${x}/index", "p/index"),
        ("{note} ${x}", "{note} p"),
        ("$5 for ${y}", "$5 for q"),
        ("${x} costs $5", "p costs $5"),
        ("${'-'.join([x, y])}", "p-q"),
        ("plain", "plain"),
        ("{a}{b}", "{a}{b}"),
    ],
)
def test_one_attribute(value, expected):
    assert Template(f'{SHOW}<%self:show a="{value}"/>').render(x="p", y="q") == f"{expected}|None"


@pytest.mark.parametrize(
    "a, b, expected", [("${x}", "${y}", "p|q"), ("1${x}", "${y}2", "1p|q2"), ("${x}", "${y}:${x}", "p|q:p")]
)
def test_two_attributes(a, b, expected):
    assert Template(f'{SHOW}<%self:show a="{a}" b="{b}"/>').render(x="p", y="q") == expected
