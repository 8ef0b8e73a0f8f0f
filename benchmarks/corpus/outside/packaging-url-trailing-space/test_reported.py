from packaging.requirements import Requirement


def test_requirement_line_with_its_comment_cut_off():
    line = "widgets @ https://example.org/widgets-1.4.zip  # until the next release"
    assert Requirement(line.partition("#")[0]).url == "https://example.org/widgets-1.4.zip"
