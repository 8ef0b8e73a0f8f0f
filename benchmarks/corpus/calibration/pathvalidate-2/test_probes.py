import pytest
from pathvalidate import is_valid_filepath


@pytest.mark.parametrize(
    "path, platform, valid",
    [
        ("a./b", "windows", False),
        ("a/b.", "windows", False),
        ("docs /x.txt", "windows", False),
        ("docs/ x.txt", "windows", False),
        ("C:\\data\\old.\\x", "windows", False),
        ("notes.txt ", "windows", False),
        ("a/etc.../b", "universal", False),
        ("a/b /c", "universal", False),
        ("a/b", "windows", True),
        ("a.b/c.d", "windows", True),
        ("my docs/x y.txt", "windows", True),
        ("./a/../b", "windows", True),
        (".git/config", "universal", True),
        ("C:\\data\\old\\x", "windows", True),
        ("a./b", "linux", True),
        ("docs /x.txt", "linux", True),
        ("a/ b", "macos", True),
        ("a/b?c", "windows", False),
        ("a/CON/b", "windows", False),
    ],
)
def test_validity(path, platform, valid):
    assert is_valid_filepath(path, platform=platform) is valid
