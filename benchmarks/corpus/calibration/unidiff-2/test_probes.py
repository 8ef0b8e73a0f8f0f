import pytest
from unidiff import PatchSet, UnidiffParseError

HUNK = "@@ -1 +1 @@\n-old\n+new\n"
FIRST = "--- a/one\n+++ b/one\n" + HUNK
STARTS = [FIRST, "--- a/zero\n+++ b/zero\n" + HUNK + FIRST, "Index: one\n" + FIRST + "\n"]
BETWEEN = ["", "Index: two\n", "diff -u a/two b/two\n", "-- a/two\n"]


@pytest.mark.parametrize("between", BETWEEN, ids=range(4))
@pytest.mark.parametrize("start", STARTS, ids=range(3))
def test_missing_source_header(start, between):
    with pytest.raises(UnidiffParseError):
        PatchSet(start + between + "+++ b/two\n" + HUNK)


@pytest.mark.parametrize("between", BETWEEN, ids=range(4))
@pytest.mark.parametrize("start", STARTS[:2], ids=range(2))
def test_complete_headers(start, between):
    assert PatchSet(start + between + "--- a/two\n+++ b/two\n" + HUNK)[-1].source_file == "a/two"
