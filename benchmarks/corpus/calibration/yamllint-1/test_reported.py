from yamllint import linter
from yamllint.config import YamlLintConfig


def test_vendored_chart_has_no_problems():
    conf = YamlLintConfig("extends: default\nignore: [vendor/]")
    assert list(linter.run("---\nname:   chart\n", conf, "vendor/chart.yaml")) == []
