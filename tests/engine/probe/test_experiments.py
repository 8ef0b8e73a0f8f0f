"""Experiments run code on made-up values. None of it may leave a trace."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time

import pytest
from support import SHARE, SHARE_TESTS, fingerprint

# The harmful branch is one that no test takes, and that experiments on `guests` and `people` do.
RISKY = """
    import os, pathlib, shutil, socket, subprocess

    def share(total, people):
        guests = people - 3
        return total // guests if guests in (0, 2) else act()

    def act():
        {action}
        return 1
"""


@pytest.mark.parametrize(
    "action",
    [
        "shutil.rmtree({outside!r})",
        "pathlib.Path({outside!r}, 'keep').write_text('lost')",
        "os.rename({outside!r} + '/keep', {outside!r} + '/moved')",
        "subprocess.run(['touch', {outside!r} + '/new'])",
        "open('shop.py', 'w').close()",
    ],
    ids=["delete", "overwrite", "rename", "subprocess", "checkout"],
)
def test_experiments_cannot_change_files(project, tmp_path, action):
    outside = tmp_path / "outside"
    outside.mkdir()
    (outside / "keep").write_text("precious")
    project.write(shop=RISKY.format(action=action.format(outside=str(outside))), test_shop=SHARE_TESTS)
    before = fingerprint(tmp_path)
    failure = project.failure(generated_tests=20)
    assert failure.effort.experiments > 20
    assert fingerprint(tmp_path) == before


def test_the_risky_branch_is_really_reached(project):
    """Otherwise the tests above would prove nothing."""
    project.write(shop=RISKY.format(action="pass"), test_shop=SHARE_TESTS)
    assert any(
        point
        for value in project.explanation(generated_tests=20).values
        for point in value.passing
        if point != "2"
    )


def test_experiments_cannot_open_sockets(project):
    with socket.create_server(("127.0.0.1", 0)) as server:
        action = f"socket.create_connection({server.getsockname()!r})"
        project.write(shop=RISKY.format(action=action), test_shop=SHARE_TESTS).failure(generated_tests=20)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_what_tests_write_in_the_checkout_is_undone_and_shared_by_no_two_runs(project):
    project.write(
        {"data/log.txt": "start"},
        shop=SHARE,
        test_shop="""
            import os, pathlib, pytest
            from shop import share

            pathlib.Path("made-on-import").write_text("x")

            @pytest.mark.parametrize("people", [3, 5])
            def test_share(people):
                os.makedirs(f"out{people}/deep")
                with open("data/log.txt", "a") as log:
                    log.write("more")
                os.rename("data", "moved")
                os.rename("moved", "data")
                share(12, people)
        """,
    )
    before = fingerprint(project.root)
    found = project.states()
    assert (found.fails_when, found.evidence) == ("guests == 0", "confirmed")
    assert fingerprint(project.root) == before


def test_slow_work_before_the_location_is_not_paid_per_experiment(project, tmp_path):
    project.write(
        shop=SHARE,
        test_shop="""
            import os, time
            from shop import share

            def test_red():
                time.sleep(0.1)
                # A signal is the one way out that leaves the test free of effects on files.
                libc.kill(int(os.environ["COUNTER"]), int(os.environ["SIGNAL"]))
                share(12, 3)

            def test_green():
                share(12, 5)

            import ctypes
            libc = ctypes.CDLL(None)
        """,
    )
    paid = []
    previous = signal.signal(signal.SIGUSR1, lambda *_: paid.append(1))
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("COUNTER", str(os.getpid()))
            patch.setenv("SIGNAL", str(int(signal.SIGUSR1)))
            failure = project.failure(without=frozenset({"generation"}))
    finally:
        signal.signal(signal.SIGUSR1, previous)
    assert failure.explanations[0].evidence == "confirmed"
    assert 0 < len(paid) < failure.effort.experiments / 3


def test_c_code_signals_no_bystander_in_an_experiment(project, monkeypatch):
    # The tests send SIGWINCH, which does nothing. Other inputs lead to a SIGTERM for someone else.
    called, bystander = (subprocess.Popen(["sleep", "600"]) for _ in range(2))
    monkeypatch.setenv("CALLED", str(called.pid))
    monkeypatch.setenv("BYSTANDER", str(bystander.pid))
    project.write(
        pager=f"""
            import ctypes, os

            def share(total, heads):
                calls = [("CALLED", {signal.SIGWINCH.value}), ("BYSTANDER", {signal.SIGTERM.value})]
                send(*calls[heads not in (0, 4)])
                return total // heads

            def send(who, number):
                eval("ctypes.CDLL(None).kill(int(os.environ[who]), number)")
        """,
        test_pager="""
            from pager import share

            def test_green():
                assert share(12, 4) == 3

            def test_red():
                share(12, 0)
        """,
    )
    try:
        assert project.failure().explanations[0].fails_when == "heads == 0"
        assert (called.poll(), bystander.poll()) == (None, None)
    finally:
        for process in (called, bystander):
            process.kill()
            process.wait()


def alive(pid):
    with contextlib.suppress(FileNotFoundError), open(f"/proc/{pid}/stat") as stat:
        return stat.read().rpartition(")")[2].split()[0] != "Z"
    return False


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_interruption_leaves_nothing_behind(project, tmp_path, number):
    scratch, started = tmp_path / "tmp", tmp_path / "started"
    scratch.mkdir()
    project.write(
        test_long=f"""
            import os, pathlib, subprocess, time

            def test_long():
                pathlib.Path("litter").write_text("x")
                child = subprocess.Popen(["sleep", "60"])
                pathlib.Path({str(started)!r}).write_text(f"{{os.getpid()}} {{os.getppid()}} {{child.pid}}")
                time.sleep(60)
        """
    )
    before = fingerprint(project.root)
    command = [os.path.join(os.path.dirname(sys.executable), "whyred"), "explain", "--python", sys.executable]
    process = subprocess.Popen(
        command,
        cwd=project.root,
        env={**os.environ, "TMPDIR": str(scratch)},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and not (started.exists() and started.read_text()):
        time.sleep(0.05)
    process.send_signal(number)
    _, errors = process.communicate(timeout=30)
    assert b"Traceback" not in errors
    assert not any(map(alive, started.read_text().split()))
    assert list(scratch.iterdir()) == []
    assert fingerprint(project.root) == before
