from pathlib import PurePosixPath

import pytest
from natsort import natsorted, ns

PATHS = [".", "", "./", "./.", ".//", "..", "/", "./a", ".hidden", "a/.", "...", "x", " ", "a/b2.tar.gz"]


@pytest.mark.parametrize("kind", [str, PurePosixPath])
@pytest.mark.parametrize("path", PATHS, ids=repr)
def test_sorting_as_paths(path, kind):
    assert natsorted([kind("z10"), kind(path), kind("z9")], alg=ns.PATH) == [
        kind(path),
        kind("z9"),
        kind("z10"),
    ]


@pytest.mark.parametrize("path", [".", "", "./"], ids=repr)
def test_sorting_as_text(path):
    assert natsorted(["z10", path, "z9"]) == [path, "z9", "z10"]
