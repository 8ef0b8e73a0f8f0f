from semver import VersionInfo


def test_parts_by_position():
    version = VersionInfo.parse("4.0.7")
    assert [version[position] for position in range(3)] == [4, 0, 7]
