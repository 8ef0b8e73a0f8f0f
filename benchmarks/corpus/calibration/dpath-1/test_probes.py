import dpath
import pytest


@pytest.mark.parametrize(
    "path",
    [
        "empty/0/a",
        "empty/3/a",
        "rows/2/a",
        "rows/10/a/b",
        "deep/list/0/x",
        "/rows/5/name",
        ["rows", "2", "a"],
        "rows/0/tags/0/name",
        "rows/0/a",
        "rows/1/a/b",
        "rows/2",
        "empty/4",
        ["rows", 2, "a"],
        ["empty", 0, "a"],
        "deep/7/a",
        "fresh/a/b",
        "deep/other/x",
        "top",
    ],
    ids=str,
)
def test_new(path):
    data = {"empty": [], "rows": [{"tags": []}, {}], "deep": {"list": []}}
    dpath.new(data, path, "value")
    for part in path.strip("/").split("/") if isinstance(path, str) else path:
        data = data[int(part) if isinstance(data, list) else part]
    assert data == "value"
