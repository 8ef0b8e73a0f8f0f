import os
from unittest import mock

import pytest
from environs import Env


@pytest.mark.parametrize("override", [True, False])
@pytest.mark.parametrize("recurse", [True, False])
@pytest.mark.parametrize("levels", [(), (0,), (1,), (2,), (0, 1), (0, 2), (1, 2), (0, 1, 2)], ids=str)
def test_files_that_are_read(tmp_path, levels, recurse, override):
    folders = [tmp_path / "a" / "b", tmp_path / "a", tmp_path]
    folders[0].mkdir(parents=True)
    for level in levels:
        (folders[level] / "probe.env").write_text(f"PROBE_LEVEL_{level}=yes\n")
    with mock.patch.dict(os.environ):
        Env.read_env(str(folders[0] / "probe.env"), recurse=recurse, override=override)
        read = [level for level in range(3) if f"PROBE_LEVEL_{level}" in os.environ]
    assert read == [level for level in levels[:1] if recurse or level == 0]
