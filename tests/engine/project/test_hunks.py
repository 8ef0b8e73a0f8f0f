"""Reading the diff from real git, undoing hunks, and cutting them into pieces."""

import os

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import fingerprint

from whyred.engine.cure.coherence import Coherence
from whyred.engine.cure.pieces import pieces
from whyred.engine.project.diff import read_diff
from whyred.engine.project.hunks import ChangedFile, Hunk, LineMap, overlay, split_lines, text_without
from whyred.engine.project.repository import Base

pytestmark = pytest.mark.quick

LINES = st.lists(
    st.sampled_from(
        ["a = 1\n", "a = 2\n", "if a:\n", "    b(a)\n", "    b(a, 1)\n", "else:\n", "\n", "# c\r\n"]
    ),
    max_size=14,
)
TEXTS = st.builds(lambda lines, last: ("".join(lines) + last).encode(), LINES, st.sampled_from(["", "z"]))


def diff_of(project, folder=""):
    return read_diff(Base.find(project.root / folder, "HEAD"))


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(old=TEXTS, new=TEXTS)
def test_undoing_every_hunk_gives_the_base_and_lines_follow(project, old, new):
    project.write({"m.py": old, "nonce": os.urandom(8)}).commit()
    hunks = diff_of(project.write({"m.py": new})).hunks
    assert overlay(hunks) == ({} if old == new else {"m.py": old})
    for number, line in enumerate(split_lines(new), 1):
        if not any(hunk.new_start < number <= hunk.new_end for hunk in hunks):
            assert split_lines(old)[LineMap(hunks).line("m.py", number) - 1] == line


@given(TEXTS, TEXTS)
def test_the_pieces_of_a_hunk_add_up_to_it(old, new):
    file = ChangedFile("m.py", "m.py", old, new)
    hunk = Hunk(file, 0, len(file.old_lines), 0, len(file.new_lines))
    assert text_without(file, pieces(hunk)) == old


@pytest.mark.parametrize(("ending", "count"), [("", 1), (",", 6)], ids=["one string", "a list"])
def test_a_string_that_goes_on_for_lines_is_not_cut(ending, count):
    old, new = ("".join(f'    r"{word} {n}"{ending}\n' for n in range(6)).encode() for word in ("one", "ore"))
    assert len(pieces(Hunk(ChangedFile("m.py", "m.py", old, new), 0, 6, 0, 6))) == count


def test_new_deleted_renamed_and_binary_files(project):
    long = "".join(f"line {n}\n" for n in range(20))
    project.write(
        {"gone.txt": "x\n", "old name é.txt": long, "logo.bin": b"\0a\nb", "same.txt": "s"}
    ).commit()
    project.git("mv", "old name é.txt", "new.txt")
    (project.root / "gone.txt").unlink()
    project.write({"new.txt": long + "more\n", "logo.bin": b"\0a\nc", "fresh/empty.py": "", "same.txt": "s"})
    before = fingerprint(project.root)
    hunks = diff_of(project).hunks
    assert fingerprint(project.root) == before
    assert overlay(hunks) == {
        "gone.txt": b"x\n",
        "new.txt": None,
        "old name é.txt": long.encode(),
        "logo.bin": b"\0a\nb",
        "fresh/empty.py": None,
    }
    (rename,) = (hunk for hunk in hunks if hunk.of_file and hunk.file.name == "new.txt")
    assert overlay([rename]) == {"new.txt": None, "old name é.txt": (long + "more\n").encode()}


def test_names_start_from_the_root_and_ignored_files_are_no_changes(project):
    project.write({"app/a.py": "1\n", "lib/b.py": "1\n", ".gitignore": "*.log\n"}).commit()
    project.write({"app/a.py": "2\n", "lib/b.py": "2\n", "app/run.log": "x"})
    assert [file.name for file in diff_of(project, "app").files] == ["a.py", "../lib/b.py"]


def test_links_are_not_followed_and_sources_of_a_build_are_out_of_reach(project, tmp_path):
    project.write({"token.txt": "old\n", "fast.c": "int a;\n"}).commit()
    (tmp_path / "secret").write_text("hunter2\n")
    (project.root / "token.txt").unlink()
    (project.root / "token.txt").symlink_to(tmp_path / "secret")
    (project.root / "other.txt").symlink_to(tmp_path / "secret")
    diff = diff_of(project.write({"fast.c": "int b;\n"}))
    assert (diff.hunks, diff.out_of_reach) == ([], ["fast.c", "token.txt"])


def test_line_ends_that_git_converts_are_no_change(project):
    project.write({".gitattributes": "* text eol=crlf\n", "m.py": b"a = 1\r\nb = 1\r\n"}).commit()
    (hunk,) = diff_of(project.write({"m.py": b"a = 1\r\nb = 2\r\n"})).hunks
    assert (hunk.removed, hunk.added) == ([b"b = 1\r\n"], [b"b = 2\r\n"])


def test_old_lines_bring_their_imports_and_a_new_name_goes_with_its_users(project):
    project.write(m="import math\na = 0\ny = math.pi\nb = 0\nc = 0\nz = 1\n").commit()
    project.write(m="a = 0\ny = 3.14\nb = 0\nONE = 1.0\nc = 0\nz = ONE\n")
    imports, y, one, z = hunks = diff_of(project).hunks
    complete = Coherence(hunks).complete
    assert [complete([each]) for each in hunks] == [{imports}, {imports, y}, {one, z}, {z}]
