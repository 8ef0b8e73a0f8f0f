from yamllint import linter
from yamllint.config import YamlLintConfig


def problems(text):
    conf = YamlLintConfig("rules: {quoted-strings: {required: only-when-needed}}")
    return list(linter.run(text + "\n", conf))


def test_author_list_is_clean():
    assert problems('authors: ["Doe, Jane", Smith]') == []
