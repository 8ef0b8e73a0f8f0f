import pytest
from unidiff import PatchSet


def add(name):
    return f"--- /dev/null\n+++ b/{name}\n@@ -0,0 +1 @@\n+new\n"


def drop(name):
    return f"--- a/{name}\n+++ /dev/null\n@@ -1 +0,0 @@\n-old\n"


def edit(source, target):
    return f"--- {source}\n+++ {target}\n@@ -1 +1 @@\n-old\n+new\n"


def git_add(name):
    return f"diff --git a/{name} b/{name}\nnew file mode 100644\n" + add(name)


PATCHES = [
    [add("x"), add("y")],
    [add("x"), add("y"), add("z")],
    [edit("a/m", "b/m"), add("src/x.c"), add("src/x.h")],
    [add("x"), add("y"), drop("z")],
    [edit("base.cfg", "dev.cfg"), edit("base.cfg", "prod.cfg")],
    [add("x") + "\n", add("y")],
    [git_add("x"), add("y")],
    [drop("w"), edit("old", "new1"), edit("old", "new2")],
    [add("x")],
    [add("x"), edit("a/m", "b/m"), add("y")],
    [drop("x"), drop("y")],
    [git_add("x"), git_add("y")],
    ["Index: x\n" + add("x"), "Index: y\n" + add("y")],
    [edit("a/m", "b/m"), edit("a/n", "b/n")],
    [add("x"), drop("y")],
    [edit("dev.cfg", "base.cfg"), edit("prod.cfg", "base.cfg")],
    [add("x"), git_add("y")],
]


@pytest.mark.parametrize("files", PATCHES)
def test_each_file_is_found(files):
    assert [len(f) for f in PatchSet("".join(files))] == [1] * len(files)
