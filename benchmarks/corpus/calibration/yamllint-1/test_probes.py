import pytest
from yamllint import linter
from yamllint.config import YamlLintConfig


@pytest.mark.parametrize("text", ["---\na: 1 \n", "---\na:   1\n"])
@pytest.mark.parametrize(
    "ignore,path,count",
    [
        (["build/"], "build/a.yml", 0),
        (["*.gen.yaml"], "x/y.gen.yaml", 0),
        (["a.yml", "b.yml"], "b.yml", 0),
        (["/top.yml"], "top.yml", 0),
        (["**/tmp/**"], "p/tmp/q.yml", 0),
        (["/top.yml"], "sub/top.yml", 1),
        (["vendor/"], "vendors/a.yml", 1),
        (["*.yml", "!keep.yml"], "keep.yml", 1),
        (["build/"], None, 1),
        ([], "vendor/chart.yaml", 1),
        (["*.gen.yaml"], "gen.yaml", 1),
    ],
)
def test_problem_count(ignore, path, count, text):
    conf = YamlLintConfig("extends: default\n" + (f"ignore: {ignore}" if ignore else ""))
    assert len(list(linter.run(text, conf, path))) == count
