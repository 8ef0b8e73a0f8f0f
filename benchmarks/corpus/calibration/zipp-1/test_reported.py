import zipfile

import pytest
import zipp


def test_folder_cannot_be_read_as_text(tmp_path):
    with zipfile.ZipFile(tmp_path / "diary.zip", "w") as archive:
        archive.writestr("notes/", "")
        archive.writestr("notes/monday.txt", "buy tea")
    with pytest.raises(IsADirectoryError):
        (zipp.Path(tmp_path / "diary.zip") / "notes").read_text()
