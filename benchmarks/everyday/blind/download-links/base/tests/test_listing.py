from files.links import is_link
from files.listing import listing


def test_hidden_files_are_left_out():
    assert listing("docs", [".keep", "a.txt"]) == [("a.txt", "/download/docs/a.txt")]


def test_scanned_letter():
    assert listing("scans", ["tax return.pdf"]) == [("tax return.pdf", "/download/scans/tax%20return.pdf")]


def test_is_link():
    assert is_link("/download/docs/a.txt")
