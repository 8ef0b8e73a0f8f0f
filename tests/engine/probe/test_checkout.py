"""The tests run in a private copy, so the checkout is the user's alone."""

import contextlib
import os
import signal
import sqlite3
import subprocess
import sys
import time

import pytest
from support import SHARE, SHARE_TESTS, fingerprint, make_venv

from whyred.bot import report_file
from whyred.bot.cli import main
from whyred.engine.probe.mirroring.copying import AT_THE_START
from whyred.engine.probe.mirroring.tree import Tree

REPORT = """
    import os, sqlite3, time
    from pathlib import Path

    connection = sqlite3.connect("dev.db")

    def write_report(limit):
        Path("out").mkdir(exist_ok=True)
        Path("out/report.txt").write_text(str(limit))
        Path("status.txt").write_text("written by the test")
        # A signal tells the user that the tests are under way, and touches no file.
        __import__("ctypes").CDLL(None).kill(int(os.environ["USER_PID"]), int(os.environ["SIGNAL"]))
        time.sleep(0.05)
        prices = [row[0] for row in connection.execute("select price from items where price < ?", (limit,))]
        return sum(prices) / len(prices)
"""
REPORT_TESTS = """
    from report import write_report

    def test_all():
        assert write_report(100) == 15

    def test_none():
        assert write_report(5) == 0
"""


def execute(project, sql):
    with contextlib.closing(sqlite3.connect(project.root / "dev.db")) as database:
        database.executescript(sql)


@pytest.fixture
def start(project, tmp_path):
    """Starts whyred on the project, and returns once a test has written its files."""
    project.write({"status.txt": "committed"}, report=REPORT, test_report=REPORT_TESTS).commit()
    execute(project, "create table items (price); insert into items values (10), (20)")
    (tmp_path / "tmp").mkdir()
    under_way, started = [], []
    previous = signal.signal(signal.SIGUSR1, lambda *_: under_way.append(True))

    def start(count=1):
        command = [
            os.path.join(os.path.dirname(sys.executable), "whyred"),
            "explain",
            "--python",
            sys.executable,
        ]
        variables = {
            "TMPDIR": tmp_path / "tmp",
            "USER_PID": str(os.getpid()),
            "SIGNAL": str(int(signal.SIGUSR1)),
        }
        for _ in range(count):
            started.append(
                subprocess.Popen(
                    [*command, "--no-base", "--generated-tests", "0"],
                    cwd=project.root,
                    env=os.environ | variables,
                    stdout=subprocess.PIPE,
                    text=True,
                )
            )
        while not under_way and started[0].poll() is None:
            time.sleep(0.01)
        return started

    yield start
    for process in started:
        process.kill()
        process.wait()
        process.stdout.close()
    while os.listdir(tmp_path / "tmp"):
        time.sleep(0.05)
    signal.signal(signal.SIGUSR1, previous)


@pytest.mark.parametrize("count", [1, 2], ids=["one run", "two runs at once"])
def test_what_is_saved_during_a_run_stays(project, start, count):
    project.write({"status.txt": "uncommitted"})
    processes = start(count)
    assert (project.root / "status.txt").read_text() == "uncommitted"
    project.write({"status.txt": "saved meanwhile", "out/mine.txt": "mine"})
    execute(project, "insert into items values (15)")
    saved = fingerprint(project.root)
    for process in processes:
        assert "fails when `not prices`" in process.communicate()[0]
    assert fingerprint(project.root) == saved


def test_sigkill_loses_nothing_and_leaves_nothing(project, start, tmp_path):
    before = fingerprint(project.write({"status.txt": "uncommitted"}).root)
    start()[0].kill()
    deadline = time.monotonic() + 60
    while os.listdir(tmp_path / "tmp"):
        assert fingerprint(project.root) == before
        assert time.monotonic() < deadline
    assert fingerprint(project.root) == before


def test_an_editable_install_is_imported_from_the_copy_also_by_commands(project, tmp_path, without):
    python = make_venv(tmp_path / "venv", sys.executable, "pytest")
    (next((tmp_path / "venv").glob("lib/*/site-packages")) / "shop.pth").write_text(str(project.root / "src"))
    beside_itself = (
        "\n    import pathlib\n    pathlib.Path(__file__).resolve().with_name('cache').write_text('x')\n"
    )
    command = "import subprocess, sys\nsubprocess.run([sys.executable, '-c', 'import shop'], check=True)"
    project.write({"src/shop.py": SHARE + beside_itself, "tests/test_shop.py": SHARE_TESTS}, conftest=command)
    before = fingerprint(project.root)
    found = project.explanation(
        python=python, without=without, generated_tests=0, allow=frozenset({"commands"})
    )
    assert (found.file, found.fails_when) == ("src/shop.py", "guests == 0")
    assert fingerprint(project.root) == before


def test_finding_a_culprit_leaves_even_gits_index_alone(project, monkeypatch):
    project.write({"notes.txt": "mine"}, shop=SHARE.replace(">= 0", "> 0"), test_shop=SHARE_TESTS).commit()
    # git likes to note the new time of a file that has not changed.
    os.utime(project.root / "notes.txt", (0, 0))
    project.git("remote", "add", "origin", "https://github.com/octo/shop")
    before = fingerprint(project.write(shop=SHARE).root)
    monkeypatch.chdir(project.root)
    report = project.root.parent / "report.json"
    main(["explain", "--python", sys.executable, "--generated-tests=0", f"--json={report}", "--markdown=-"])
    assert report_file.loads(report.read_bytes()).failures[0].culprits[0].line == 3
    assert fingerprint(project.root) == before


def can_mount_overlays():
    command = "mkdir /mnt/a /mnt/b /mnt/c && mount -t overlay -o lowerdir=/mnt/a:/mnt/b overlay /mnt/c"
    trial = ["unshare", "-Urm", "sh", "-c", f"mount -t tmpfs tmpfs /mnt && {command}"]
    return subprocess.run(trial, capture_output=True).returncode == 0


def test_a_write_by_absolute_path_ends_in_the_overlay(project):
    if not can_mount_overlays():
        pytest.skip("this system lets no process mount an overlay")
    write = f"open({str(project.root / 'status.txt')!r}, 'w').write('by the test')"
    tests = SHARE_TESTS.replace("():", f"():\n        {write}")
    before = fingerprint(project.write({"status.txt": "mine"}, shop=SHARE, test_shop=tests).root)
    assert project.states().fails_when == "guests == 0"
    assert fingerprint(project.root) == before


def test_ignored_files_are_there_and_paths_are_the_users(project, without):
    project.write(
        {".gitignore": "data/", "data/3.txt": "x", "data/5.txt": "x"},
        shop="""
            from pathlib import Path

            def load(name):
                path = Path(__file__).with_name("data") / name
                return path.read_text()
        """,
        test_shop="""
            from shop import load

            def test_red():
                load("4.txt")

            def test_green():
                assert load("3.txt") == load("5.txt") == "x"
        """,
    ).commit()
    report = project.report(without=without, generated_tests=20)
    assert report.green_tests == 1
    assert report.failures[0].message.endswith(f"'{project.root}/data/4.txt'")
    assert "whyred-" not in report_file.dumps(report)


@pytest.fixture
def crowded(project):
    """With more in `data` than is copied at the start."""
    for number in range(AT_THE_START.entries // 50 + 1):
        (folder := project.root / "data" / str(number)).mkdir(parents=True)
        for name in range(50):
            (folder / str(name)).touch()
    return project.write({"small/deep/file": ""}, shop=SHARE)


def test_a_crowded_folder_is_linked_and_a_small_one_copied_whole(crowded, tmp_path):
    (tmp_path / "scratch").mkdir()
    tree = Tree(str(tmp_path / "scratch" / "tree-0"), str(crowded.root), "")
    tree.build()
    copied = sorted(name for _, _, names in os.walk(tree.top) for name in names)
    assert copied == ["file", "shop.py"]
    assert os.path.exists(f"{tree.top}/data/7/3")


@pytest.mark.parametrize(
    "write",
    [
        "open('data/7/3', 'w').write('x')",
        "os.remove('data/7/3')",
        "shutil.rmtree('data/7')",
        "os.chdir('data/7'); open('new', 'w').close()",
        "subprocess.run('echo x > data/7/3', shell=True, check=True)",
        "sys.path.append('data/7'); import code_; open(os.path.realpath(code_.__file__), 'w').close()",
    ],
    ids=["open", "remove", "rmtree", "chdir", "command", "import"],
)
def test_writes_to_what_was_only_linked_stay_in_the_copy(crowded, write):
    test = f"import os, shutil, subprocess, sys\ndef test_write():\n    {write}"
    before = fingerprint(crowded.write({"data/7/code_.py": "x = 1"}, test_write=test).root)
    # The overlay would hide a fault here.
    assert crowded.report("test_write.py", without=frozenset({"kernel"})).green_tests == 1
    assert fingerprint(crowded.root) == before
