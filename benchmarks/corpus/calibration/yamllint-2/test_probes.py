import pytest
from yamllint import linter
from yamllint.config import YamlLintConfig


def problems(text):
    conf = YamlLintConfig("rules: {quoted-strings: {required: only-when-needed}}")
    return list(linter.run(text + "\n", conf))


@pytest.mark.parametrize(
    "layout,flow",
    [
        ("k: [%s]", True),
        ("k: {a: %s, b: 1}", True),
        ("- [x, [%s]]", True),
        ("k: %s", False),
        ("k: [a]\nl:\n  - %s", False),
    ],
)
@pytest.mark.parametrize(
    "value,in_flow,in_block",
    [
        ("a,b", 0, 1),
        ("x[0]", 0, 1),
        ("v{1}", 0, 1),
        ("plain", 1, 1),
        ("two words", 1, 1),
        ("a: b", 0, 0),
        ("#c, d", 0, 0),
    ],
)
def test_problem_count(layout, flow, value, in_flow, in_block):
    assert len(problems(layout % f"'{value}'")) == (in_flow if flow else in_block)
