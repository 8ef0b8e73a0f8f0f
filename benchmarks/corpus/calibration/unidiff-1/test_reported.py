from unidiff import PatchSet


def test_patch_that_adds_two_files():
    patch = PatchSet(
        "--- /dev/null\n+++ b/NOTES\n@@ -0,0 +1 @@\n+remember the milk\n"
        "--- /dev/null\n+++ b/TODO\n@@ -0,0 +1,2 @@\n+wash\n+dry\n"
    )
    assert [(f.path, f.added) for f in patch] == [("NOTES", 1), ("TODO", 2)]
