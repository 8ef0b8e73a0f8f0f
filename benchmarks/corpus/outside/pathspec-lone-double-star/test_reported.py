from pathspec import GitIgnoreSpec


def test_ignore_everything_but_the_readme():
    spec = GitIgnoreSpec.from_lines(["**", "!README.md"])
    assert list(spec.match_files(["README.md", "notes.txt"])) == ["notes.txt"]
