from wcmatch import fnmatch


def test_sources_that_are_not_tests():
    names = ["app.py", "test_app.py", "app.pyi", "notes.txt"]
    assert fnmatch.filter(names, "!(test_*).@(py|pyi)", flags=fnmatch.EXTMATCH) == ["app.py", "app.pyi"]
