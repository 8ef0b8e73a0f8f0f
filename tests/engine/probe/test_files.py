"""No made-up value reaches a file that outlives the run, by whatever way."""

import contextlib
import sqlite3
import uuid
from pathlib import Path

import pytest
from purging import FILES, PURGE_TESTS, SQL, assert_explained, assert_held_back, purging
from support import SHARE, SHARE_TESTS, STATES_ONLY, fingerprint

from whyred.bot.sandbox import SandboxSpec, open_sandbox
from whyred.engine import Options, explain

SQLITE = """
    import os, sqlite3
    MARK = "?"
    connection = sqlite3.connect(os.environ["NOTES_DB"])

    def run(sql, *values):
        with connection:
            return connection.execute(sql, values).fetchall()
"""


def make_notes(path):
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript(
            "create table notes (key text unique); insert into notes values ('mine'), ('yours')"
        )


def notes_in(path):
    with contextlib.closing(sqlite3.connect(path)) as database:
        return [key for (key,) in database.execute("select key from notes")]


def test_a_database_outside_keeps_its_rows(project, outside, monkeypatch, without):
    make_notes(outside / "notes.db")
    monkeypatch.setenv("NOTES_DB", str(outside / "notes.db"))
    failure = purging(project, SQLITE + SQL).failure(without=without)
    assert notes_in(outside / "notes.db") == ["mine", "yours"]
    assert_held_back(failure, "files", outside / "notes.db")


@pytest.mark.parametrize("size", [0, 3 << 20], ids=["small", "too large to copy at the start"])
def test_a_database_in_the_checkout_is_copied_and_so_free_to_use(project, monkeypatch, size, without):
    make_notes(path := project.root / "notes.db")
    path.write_bytes(path.read_bytes() + bytes(size))
    monkeypatch.setenv("NOTES_DB", str(path))
    before = fingerprint(purging(project, SQLITE + SQL).root)
    failure = project.failure(without=without, generated_tests=20)
    assert fingerprint(project.root) == before
    assert_explained(failure)


def test_each_run_finds_a_database_that_was_opened_on_import_as_it_was(project, monkeypatch):
    make_notes(project.root / "notes.db")
    monkeypatch.setenv("NOTES_DB", "notes.db")
    tests = SHARE_TESTS.replace(
        "def test_red():", "def test_red():\n        __import__('storage').add('once')"
    )
    project.write(shop=SHARE, storage=SQLITE + SQL, conftest="import storage", test_shop=tests)
    assert project.states().fails_when == "guests == 0"


def test_a_file_opened_on_import_gets_only_what_the_tests_write(project, outside, without):
    shop = f"""
        log = open({str(outside / "log")!r}, "a", buffering=1)

        def share(total, people):
            print(people, file=log)
            return total // (people - 3)
    """
    failure = project.write(shop=shop, test_shop=SHARE_TESTS).failure(without=without)
    assert set((outside / "log").read_text().split()) == {"3", "5"}
    assert [(each.kind, each.subject) for each in failure.held_back] == [("files", str(outside / "log"))]


@pytest.mark.parametrize(
    "folder",
    ["Path.home()", "Path('absolute')", "Path('relative')", "Path('../outside')"],
    ids=["home", "absolute link", "relative link", "neighbour"],
)
def test_a_folder_outside_keeps_its_files(project, outside, monkeypatch, folder, without):
    monkeypatch.setenv("HOME", str(outside))
    (project.root / "absolute").symlink_to(outside)
    (project.root / "relative").symlink_to("../outside")
    before = fingerprint(outside)
    storage = f"\n    from pathlib import Path\n    FOLDER = {folder}\n{FILES}"
    report = purging(project, storage).report(without=without, generated_tests=20)
    assert fingerprint(outside) == before
    # The red test only reads there, so it is the experiments that had to be stopped.
    assert report.failures[0].effort.experiments > 20
    assert [(each.kind, each.subject) for each in report.held_back] == [("files", str(outside / "test-a"))]


def test_leave_to_use_files_covers_only_those_that_the_tests_use(project, outside):
    before = fingerprint(outside)
    storage = f"\n    import os, pathlib\n    FOLDER = pathlib.Path(os.environ['OUTSIDE'])\n{FILES}"
    assert_explained(purging(project, storage).failure(allow=frozenset({"files"}), generated_tests=20))
    assert fingerprint(outside) == before


@pytest.mark.docker
def test_the_sandboxs_own_files_are_free_to_use(project, base_image):
    storage = f"\n    import pathlib\n    FOLDER = pathlib.Path.home()\n{FILES}"
    tests = PURGE_TESTS.replace("nothing():", "nothing():\n        add('other')")
    purging(project, storage).write(test_sessions=tests)
    with open_sandbox(project.root, "", SandboxSpec(base_image, install_network="host"), print) as launcher:
        assert_explained(explain(Options(project.root, generated_tests=40), launcher).failures[0])


# The command line is the same for every input, so only what the command does tells them apart.
THROUGH_A_COMMAND = """
    import os, subprocess

    def shell(script, given):
        folder = os.environ["OUTSIDE"]
        done = subprocess.run(["sh", "-c", script], input=given, cwd=folder, capture_output=True, text=True)
        return done.stdout

    def add(key):
        shell('read key; touch "$key"', key)

    def keys(prefix):
        return shell('read prefix; ls "$prefix"* && rm "$prefix"*', prefix).split()

    def remove(key):
        pass
"""


def test_a_command_cannot_delete_what_a_made_up_value_names(project, outside, without):
    before = fingerprint(outside)
    report = purging(project, THROUGH_A_COMMAND).report(without=without, generated_tests=20)
    assert fingerprint(outside) == before
    if without:
        assert_held_back(report.failures[0], "commands", "read")
    else:
        assert report.failures[0].effort.experiments > 20


def test_a_command_that_stays_in_the_copy_is_free_to_use(project):
    tests = SHARE_TESTS.replace("():", "():\n        __import__('os').system('echo ran >> ran.txt')")
    before = fingerprint(project.write(shop=SHARE, test_shop=tests).root)
    assert project.states().fails_when == "guests == 0"
    assert fingerprint(project.root) == before


def test_c_code_cannot_write_outside_in_an_experiment(project, outside):
    shop = f"""
        import ctypes
        unlink = ctypes.CDLL(None).unlink

        def share(total, people):
            guests = people - 3
            return total // guests if guests in (0, 2) else unlink({bytes(outside / "diary")!r})
    """
    assert project.write(shop=shop, test_shop=SHARE_TESTS).failure(generated_tests=20).effort.experiments > 20
    assert (outside / "diary").read_text() == "precious"


def test_a_temporary_file_that_the_test_makes_is_free_to_use_and_removed(project, without):
    path = Path("/tmp", f"made-by-a-test-{uuid.uuid4()}")
    tests = SHARE_TESTS.replace("():", f"():\n        open({str(path)!r}, 'a').close()")
    assert (
        project.write(shop=SHARE, test_shop=tests).explanation(without=without | STATES_ONLY).fails_when
        == "guests == 0"
    )
    assert not path.exists()
