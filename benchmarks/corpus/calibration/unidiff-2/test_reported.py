import pytest
from unidiff import PatchSet, UnidiffParseError


def test_damaged_patch_is_refused():
    damaged = (
        "Index: main.c\n--- a/main.c\n+++ b/main.c\n@@ -1 +1 @@\n-int x;\n+long x;\n"
        "Index: util.c\n+++ b/util.c\n@@ -1 +1 @@\n-int y;\n+long y;\n"
    )
    with pytest.raises(UnidiffParseError):
        PatchSet(damaged)
