import zipfile

import pytest
import zipp

ENTRIES = {
    "src/": "",
    "src/main.c": "int x;",
    "src/lib/": "",
    "src/lib/empty.h": "",
    "cache/": "",
    "v1.0/": "",
    "implied/page.txt": "text",
    "Makefile": "all:",
    "blank": "",
}
READERS = {
    "text": lambda path: path.read_text(),
    "bytes": lambda path: path.read_bytes().decode(),
    "stream": lambda path: path.open(encoding="ascii").read(),
}


@pytest.fixture
def root(tmp_path):
    with zipfile.ZipFile(tmp_path / "tree.zip", "w") as archive:
        for name, content in ENTRIES.items():
            archive.writestr(name, content)
    return zipp.Path(tmp_path / "tree.zip")


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("name", ["src", "src/lib/", "cache", "v1.0", "implied", "absent"])
def test_only_files_can_be_read(root, name, reader):
    with pytest.raises((OSError, KeyError)):
        READERS[reader](root / name)


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("name", ["src/main.c", "src/lib/empty.h", "Makefile", "blank"])
def test_file_is_read(root, name, reader):
    assert READERS[reader](root / name) == ENTRIES[name]
