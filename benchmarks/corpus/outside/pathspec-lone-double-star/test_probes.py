import pytest
from pathspec import GitIgnoreSpec


@pytest.mark.parametrize("path", ["logs/today.log", "logs/old/june.log"])
@pytest.mark.parametrize(
    "lines, ignored",
    [
        (["**"], True),
        (["/**"], True),
        (["**/**"], True),
        (["*.tmp", "** "], True),
        (["logs/", "!**"], False),
        (["logs/", "!/**", "*.log"], True),
        (["*"], True),
        (["/*"], True),
        (["**/"], True),
        (["**/*"], True),
        (["logs/**"], True),
        (["**/logs"], True),
        (["logs/**/*.log"], True),
        (["*.log", "!*"], False),
        (["# **"], False),
        (["build/**"], False),
    ],
    ids=str,
)
def test_match(lines, ignored, path):
    assert bool(GitIgnoreSpec.from_lines(lines).match_file(path)) == ignored
