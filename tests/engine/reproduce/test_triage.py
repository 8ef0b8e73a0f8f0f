"""Red runs that are no logic bugs, and runs that cannot start."""

import socket
import sys

import pytest
from support import SHARE, SHARE_TESTS, make_venv

from whyred.engine import Assertion, WhyredError


def verdict(failure):
    return failure.status, failure.diagnosis.kind, failure.diagnosis.subject


def test_nothing_red(project):
    report = project.write(shop=SHARE, test_shop=SHARE_TESTS).report("-k", "green")
    assert (report.failures, report.green_tests) == ((), 1)


def test_flaky_with_counts(project, tmp_path):
    project.write(
        test_coin=f"""
            import os

            def test_coin():
                with open({str(tmp_path / "count")!r}, "a") as file:
                    file.write("x")
                    assert file.tell() % 2 == 0
        """
    )
    failure = project.failure()
    assert (failure.status, failure.diagnosis.kind) == ("flaky", "flaky")
    assert (failure.diagnosis.failed, failure.diagnosis.runs) == (6, 11)


POLLUTED = """
    import pytest

    SETTINGS = {"debug": False}

    @pytest.mark.parametrize("n", range(9))
    def test_before(n):
        SETTINGS["debug"] |= n == 4

    def test_victim():
        assert not SETTINGS["debug"]
"""


@pytest.mark.parametrize("red_tests", [(), ("test_order::test_victim",)], ids=["found", "given"])
def test_order_dependence_names_the_polluter(project, red_tests):
    failure = project.write(test_order=POLLUTED).failure(red_tests=red_tests)
    assert verdict(failure) == ("flaky", "order-dependent", "test_order.py::test_before[4]")


def test_said_to_be_red_but_green_or_absent(project):
    project.write(shop=SHARE, test_shop=SHARE_TESTS)
    failures = project.report(
        "-k", "green", red_tests=("test_shop.py::test_green", "test_gone.py::test_x")
    ).failures
    assert {each.tests: verdict(each)[:2] for each in failures} == {
        ("test_shop.py::test_green",): ("not-reproduced", "not-reproduced"),
        ("test_gone.py::test_x",): ("not-reproduced", "not-found"),
    }


def test_given_red_test_spares_the_suite_and_still_gets_green_ones(project):
    project.write(shop=SHARE, test_shop=SHARE_TESTS, test_other="def test_unrelated():\n    assert False")
    report = project.report(red_tests=("test_shop::test_red",), without=frozenset({"generation"}))
    assert [(each.tests, each.status) for each in report.failures] == [
        (("test_shop.py::test_red",), "explained")
    ]
    assert report.green_tests == 1


@pytest.mark.parametrize(
    ("module", "expected"),
    [
        ("import no_such_module\ndef test_x(): pass", ("environment", "import-error", "no_such_module")),
        ("def test_x(:", ("environment", "collection-error", "")),
        ("def test_x(database): pass", ("environment", "fixture-error", "database")),
        (
            "import pytest\n@pytest.fixture\ndef db():\n    raise OSError\ndef test_x(db): pass",
            ("environment", "fixture-error", "db"),
        ),
        ("import shop\ndef test_x():\n    shop.share(1, 5, 6)", ("unexplained", "test-fault", "")),
        (
            "import shop\ndef test_x():\n    assert shop.share(1, 5) == expectd",
            ("unexplained", "test-fault", ""),
        ),
        (
            "import pytest\n@pytest.mark.xfail(strict=True)\ndef test_x(): pass",
            ("unexplained", "unexpected-pass", ""),
        ),
    ],
    ids=["import", "syntax", "no-fixture", "fixture", "wrong-call", "typo", "xpass"],
)
def test_other_failures(project, module, expected):
    assert verdict(project.write(shop=SHARE, test_it=module).failure()) == expected


@pytest.mark.parametrize(
    "stub",
    ["Mock(side_effect=ConnectionError('refused'))", "refuse"],
)
def test_a_faked_connection_error_is_no_missing_service(project, stub):
    tests = f"""
        from unittest.mock import Mock
        import client

        def refuse():
            raise ConnectionError("connection refused")

        def test_ping():
            assert client.is_up({stub}) is False
    """
    project.write(client="def is_up(ping):\n    return bool(ping())", test_client=tests)
    failure = project.failure()
    assert (failure.diagnosis, failure.suspects[0].function) == (None, "is_up")


def test_missing_service(project):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        project.write(
            client=f"import socket\ndef ping():\n    socket.create_connection({unused.getsockname()!r})",
            test_client="import client\ndef test_ping():\n    client.ping()",
        )
        assert verdict(project.failure())[:2] == ("environment", "missing-service")


def test_faults_in_some_tests_do_not_stop_the_others(project):
    project.write(
        shop=SHARE,
        test_a_faults="""
            import os, signal, sys

            def test_exits():
                os._exit(3)

            def test_killed():
                os.kill(os.getpid(), signal.SIGKILL)

            def test_floods():
                for _ in range(300):
                    os.write(1, b"x" * 1_000_000)
                    sys.stderr.write("y" * 1000)

            def test_eats():
                bytearray(1 << 36)

            def test_deaf():
                signal.signal(signal.SIGALRM, signal.SIG_IGN)
                while True:
                    pass
        """,
        test_shop=SHARE_TESTS,
    )
    report = project.report(time_budget=24, without=frozenset({"generation"}))
    failures = {each.tests[0].partition("::")[2]: each for each in report.failures}
    assert verdict(failures["test_exits"])[1:] == ("interpreter-died", "exit code 3")
    assert verdict(failures["test_killed"])[1:] == ("interpreter-died", "SIGKILL")
    assert verdict(failures["test_eats"])[1] == "out-of-memory"
    assert failures["test_deaf"].symptom == "hang"
    assert failures["test_red"].explanations[0].fails_when == "guests == 0"
    assert "test_floods" not in failures


def test_thread_started_on_import_means_fresh_processes(project):
    project.write(
        shop="from concurrent.futures import ThreadPoolExecutor\n"
        "POOL = ThreadPoolExecutor(1)\nPOOL.submit(int).result()\n"
        "def share(total, people):\n    guests = POOL.submit(int, people - 3).result()\n"
        "    return total // guests if guests >= 0 else total\n",
        test_shop=SHARE_TESTS,
    )
    found = project.explanation(without=frozenset({"generation", "rescue", "sampling"}), max_features=1)
    assert (found.line, found.fails_when) == (6, "guests == 0")


def test_out_of_time_says_so(project):
    project.write(
        test_slow="import time, pytest\n@pytest.mark.parametrize('n', range(99))\n"
        "def test_x(n):\n    time.sleep(0.2)"
    )
    report = project.report(time_budget=3)
    assert report.budget_hit
    assert "tests were not run" in report.notes[0]


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((), {"python": "/no/such/python"}, "Cannot run /no/such/python"),
        ((), {"python": "/bin/true"}, "did not start as a Python interpreter"),
        (("-k", "nothing"), {}, "collected no tests"),
        (("--no-such-flag",), {}, "unrecognized arguments: --no-such-flag"),
        (("missing.py",), {}, "^pytest finds no missing.py"),
        ((), {"base": "nowhere"}, "no commit 'nowhere'"),
        ((), {"assertions": (Assertion("gone.py", 1, "True"),)}, "Cannot place the assertion gone.py:1"),
        (
            (),
            {"assertions": (Assertion("shop.py", 99, "True"),)},
            "no statement inside a function starts at shop.py:99",
        ),
        ((), {"assertions": (Assertion("shop.py", 2, "guests > 0"),)}, "NameError"),
    ],
)
def test_errors_name_their_cause(project, arguments, options, cause):
    with pytest.raises(WhyredError, match=cause) as caught:
        project.write(shop=SHARE, test_shop=SHARE_TESTS).report(*arguments, **options)
    assert caught.value.remedy


def test_no_pytest(project, tmp_path):
    with pytest.raises(WhyredError, match="cannot import pytest"):
        project.report(python=make_venv(tmp_path / "venv", sys.executable))


def test_no_fork_points_to_a_container(project, monkeypatch):
    monkeypatch.delattr("os.fork")
    with pytest.raises(WhyredError, match="--image"):
        project.report()
