import pytest

from photos.backends import MemoryStore
from photos.upload import upload


def test_given_store():
    assert upload("a.png", b"123", MemoryStore()).size() == 3


def test_configured_store():
    assert upload("b.JPG", b"12345").size() == 5


def test_other_files_are_refused():
    with pytest.raises(ValueError):
        upload("notes.txt", b"")
