import pytest
from semver import VersionInfo


@pytest.mark.parametrize("index", [0, 1, 2])
@pytest.mark.parametrize(
    "parts", [(0, 3, 1), (1, 0, 0), (0, 0, 9), (12, 5, 0), (2, 0, 6), (1, 1, 1), (10, 20, 30)], ids=str
)
def test_number_by_index(parts, index):
    assert VersionInfo(*parts)[index] == parts[index]


@pytest.mark.parametrize(
    "text, index, expected",
    [
        ("1.0.0-rc.1", 3, "rc.1"),
        ("0.0.0-0", 3, "0"),
        ("1.2.0+b5", 4, "b5"),
        ("1.2.0", slice(0, 2), (1, 2)),
        ("0.0.4", slice(0, 2), (0, 0)),
        ("6.0.0", slice(1, 3), (0, 0)),
    ],
    ids=str,
)
def test_labels_and_slices(text, index, expected):
    assert VersionInfo.parse(text)[index] == expected


@pytest.mark.parametrize("text, index", [("1.2.3", 3), ("1.0.3-rc.1", 4), ("0.2.3", 5)])
def test_absent_part_is_an_error(text, index):
    with pytest.raises(IndexError):
        VersionInfo.parse(text)[index]
