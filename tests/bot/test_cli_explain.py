"""`whyred explain` as a user runs it, with the real engine and a real pytest."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import wheels
from checkouts import repository, run_git, write_files
from support import Project

from whyred.bot import report_file

WHYRED = str(Path(sys.executable).with_name("whyred"))
SECRET = "opensesame-4711"
PROJECT = {
    "shelf.py": """
        import os

        def slot(number):
            if number >= 33:
                raise ValueError(f"no slot {number} for {os.environ.get('SHELF_TOKEN')}")
            return number
    """,
    "test_shelf.py": """
        from shelf import slot

        def test_first():
            assert slot(0) == 0

        def test_last():
            assert slot(7919) == 7919
    """,
}
ENVIRON = os.environ | {"SHELF_TOKEN": SECRET, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "NO_COLOR": "1"}
HERE = ("--python", sys.executable)


def explain(root, *arguments):
    command = [WHYRED, "explain", "--time-budget", "60", *arguments]
    return subprocess.run(command, cwd=root, env=ENVIRON, capture_output=True, text=True, timeout=300)


def test_a_red_test_is_explained_in_every_output_and_no_secret_is(tmp_path):
    root = repository(tmp_path / "project", PROJECT)
    run_git(root, "remote", "add", "origin", "https://github.com/o/r")
    done = explain(root, *HERE, "-v", "--json", "../r.json", "--markdown", "../r.md")
    assert done.returncode == 0, done.stderr
    (failure,) = report_file.read(tmp_path / "r.json").failures
    markdown = (tmp_path / "r.md").read_text()
    assert failure.message == "no slot 7919 for ***"
    assert failure.explanations[0].fails_when in done.stdout
    assert f"/blob/{run_git(root, 'rev-parse', 'HEAD')}/shelf.py#L" in markdown
    assert " s] " in done.stderr
    assert SECRET not in done.stdout + done.stderr + markdown + (tmp_path / "r.json").read_text()


def test_no_values(tmp_path):
    done = explain(write_files(tmp_path, PROJECT), *HERE, "--no-values", "--markdown", "-")
    assert "test_last" in done.stdout
    assert "Values are hidden." in done.stdout
    assert "7919" not in done.stdout + done.stderr


def test_nothing_red_among_the_tests_that_pytest_is_asked_for(tmp_path):
    done = explain(write_files(tmp_path, PROJECT), *HERE, "--", "-k", "first")
    assert (done.returncode, done.stdout, done.stderr) == (0, "Nothing is red: 1 test passed.\n", "")


def test_a_broken_environment_is_exit_2_without_a_traceback(tmp_path):
    done = explain(tmp_path, "--python", "/no/such/python")
    assert done.returncode == 2
    assert "/no/such/python" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_tests_and_leaves_no_file(tmp_path, number):
    os.mkfifo(running := tmp_path / "running")
    (scratch := tmp_path / "scratch").mkdir()
    test = f"""
        import time

        def test_slow():
            with open({str(running)!r}, "w"):
                time.sleep(100)
    """
    root = write_files(tmp_path / "project", {"test_slow.py": test})
    with subprocess.Popen(
        [WHYRED, "explain", *HERE, "--json", "r.json"],
        cwd=root,
        env=ENVIRON | {"TMPDIR": str(scratch)},
        stderr=subprocess.PIPE,
        text=True,
        # A job started in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        pipe = os.open(running, os.O_RDONLY | os.O_NONBLOCK)
        while process.poll() is None and not is_open_for_writing(pipe):
            time.sleep(0.05)
        process.send_signal(number)
        assert process.communicate(timeout=60)[1] == "whyred: stopped.\n"
    assert process.returncode == 128 + number
    assert not is_open_for_writing(pipe)
    os.close(pipe)
    assert (os.listdir(root), os.listdir(scratch)) == (["test_slow.py"], [])


def is_open_for_writing(pipe):
    """An empty pipe is at its end unless a living process holds the other side."""
    try:
        return os.read(pipe, 1) != b""
    except BlockingIOError:
        return True


@pytest.mark.docker
def test_a_part_of_a_monorepo_is_explained_in_the_sandbox(tmp_path, base_image):
    repository(tmp_path, {f"lib/{name}": text for name, text in PROJECT.items()})
    done = explain(tmp_path / "lib", "--image", base_image, "--install-network", "host", "--json", "-")
    assert done.returncode == 0, done.stderr
    report = report_file.loads(done.stdout.encode())
    assert (report.directory, report.failures[0].explanations[0].file) == ("lib", "shelf.py")
    assert report.failures[0].message == "no slot 7919 for None"


@pytest.fixture
def edited(tmp_path):
    """Uncommitted work turns a test red."""
    root = repository(tmp_path, PROJECT | {"shelf.py": "LAST = 8191\nslot = lambda number: number % LAST\n"})
    return write_files(root, {"shelf.py": "LAST = 6007\nslot = lambda number: number % LAST\n"})


def test_uncommitted_work_is_the_change_unless_that_is_switched_off(edited):
    shown = explain(edited, *HERE).stdout
    assert shown.startswith(
        "This change to `shelf.py` turns `test_last` red\n    -LAST = 8191\n    +LAST = 6007"
    )
    assert "The base is `HEAD`, since there is uncommitted work." in shown
    report = report_file.loads(explain(edited, *HERE, "--no-base", "--json", "-").stdout.encode())
    assert (report.base, report.failures[0].culprits) == (None, ())


def test_no_values_covers_the_diff(edited):
    done = explain(edited, *HERE, "--no-values", "--markdown", "-", "--json", "r.json")
    everything = done.stdout + done.stderr + (edited / "r.json").read_text()
    assert "This change to `shelf.py`" in done.stdout
    assert not re.search(r"\b(8191|6007|7919)\b", everything)


@pytest.mark.docker
def test_an_old_pin_reaches_the_sandbox_and_the_network_does_not(tmp_path, base_image):
    # Run on the installation's network, this test would stay red with the old version too.
    offline = (
        f"    assert __import__('os').readlink('/proc/self/ns/net') != {os.readlink('/proc/self/ns/net')!r}\n"
    )
    wheels.bump(Project(tmp_path), "quiet==1.0", "loud==1.0", test=wheels.TEST + offline)
    done = explain(tmp_path, "--image", base_image, "--install-network", "host", "--json", "-")
    (pin,) = report_file.loads(done.stdout.encode()).failures[0].culprits
    assert (pin.package, pin.old_version, pin.new_version) == ("loud", "1.0", "2.0")


def test_the_culprit_is_named_before_a_condition_is_sought(tmp_path):
    tests = "import m\ndef test_it():\n    assert m.double(2) == 4"
    root = repository(
        tmp_path / "project", {"m.py": "def double(n):\n    return n * 2\n", "test_m.py": tests}
    )
    write_files(root, {"m.py": "def double(n):\n    return n * 3\n"})
    log = explain(root, *HERE, "--base", "HEAD", "--without", "generation", "-v").stderr
    news = "Culprit: undoing the change at m.py:2 in double makes test_m.py::test_it pass."
    assert log.index(news) < log.index("Comparing the red run")
