"""What a comment says beside the condition, and what it offers to paste, has been shown by a run."""

import subprocess
import sys

import pytest
from support import SHARE, SHARE_TESTS

from whyred.bot.render import markdown
from whyred.engine.budget import Budget
from whyred.engine.failures import Investigation
from whyred.engine.report import Diagnosis, Failure, Leftover, Place, Trial

QUICK = {"generated_tests": 30}
LEAKS = {
    "default": (
        "def note(user, seen=[]):\n    seen.append(user)\n    return len(seen)",
        Leftover("default", "seen", Place("book.py", 2, "note")),
    ),
    "global": (
        "COUNT = 0\ndef note(user):\n    global COUNT\n    COUNT += 1\n    return COUNT",
        Leftover("variable", "COUNT", Place("book.py", 2)),
    ),
    "class": (
        "class Book:\n    seen = {}\ndef note(user):\n    Book().seen[user] = 1\n    return len(Book.seen)",
        Leftover("variable", "seen", Place("book.py", 3, "Book")),
    ),
    "cache": (
        "@__import__('functools').cache\ndef seen():\n    return []\n"
        "def note(user):\n    seen().append(user)\n    return len(seen())",
        Leftover("variable", "seen", Place("book.py", 3)),
    ),
    "environment": (
        "import os\ndef note(user):\n    return 1 + (os.environ.setdefault('FIRST', user) != user)",
        Leftover("environment", "FIRST"),
    ),
}


@pytest.mark.parametrize("leak", LEAKS)
def test_the_state_that_one_test_leaves_for_another_is_named(project, leak):
    source, expected = LEAKS[leak]
    tests = """
        import book

        def test_ann():
            book.BYSTANDER.append(1)
            assert book.note("ann") == 1

        def test_bob():
            assert book.note("bob") == 1
    """
    report = project.write(book=f"BYSTANDER = []\n{source}", test_book=tests).report()
    assert report.failures[0].diagnosis.leftover == expected
    assert f"`{expected.name}`" in markdown(report)


def test_calls_that_do_not_fit_a_function_are_one_cause_and_link_both_sides(project):
    tests = "".join(f"def test_{n}():\n    shop.share({n}, 5, tip=1)\n" for n in range(12))
    report = project.write(shop=SHARE, test_shop=f"import shop\n{tests}").report()
    (failure,) = report.failures
    assert (len(failure.tests), failure.diagnosis.definition) == (12, Place("shop.py", 1, "share"))
    answer = markdown(report).partition("<details")[0]
    assert all(part in answer for part in ("disagree", "'tip'", "`shop.py:1`", "`test_shop.py:3`"))


def test_a_skipped_test_has_not_passed(project):
    project.write(test_it="import pytest\ndef test_it():\n    pytest.skip()")
    comment = markdown(project.report(red_tests=("test_it.py::test_it",)))
    assert "skipped here" in comment and "passed" not in comment


def test_a_value_made_by_recursion_is_traced_to_that_call(project):
    project.write(
        pages="""
            def chapter_of(sizes, page):
                if page < sizes[0]:
                    return 0
                return 1 + chapter_of(sizes[1:], page)
        """,
        test_pages="""
            from pages import chapter_of

            def test_first():
                assert chapter_of([5, 5], 2) == 0

            def test_second():
                assert chapter_of([5, 5], 7) == 1
        """,
    )
    advice = project.explanation(**QUICK).advice
    # No green test runs that call either, but from the crash the run does not go on to it.
    assert (advice.caller, advice.untested) == (Place("pages.py", 4, "chapter_of"), None)


def test_a_line_that_every_test_runs_is_not_said_to_run_mostly_in_failing_ones(project):
    failure = project.write(shop=SHARE, test_shop=SHARE_TESTS).failure(generated_tests=0)
    assert failure.suspects[0].signals == ("slice", "traceback", "rescue")


POSTAGE = "def postage(grams):\n    return 2 if grams > 100 else 1"
POSTAGE_TESTS = """
    import subprocess, sys
    from ship import postage

    def test_red():
        assert postage(100) == 2

    def test_green():
        assert (postage(99), postage(101)) == (1, 2)
"""


def test_a_suspect_says_which_change_makes_the_test_pass(project):
    failure = project.write(ship=POSTAGE, test_ship=POSTAGE_TESTS).failure(**QUICK)
    assert failure.suspects[0].rescue == Trial("replace", "grams > 100", "grams >= 100", "pass")
    assert failure.patch.after == "    return 2 if grams >= 100 else 1"


def test_a_patch_must_pass_the_green_tests_as_real_source(project):
    in_a_subprocess = """
    def test_command():
        subprocess.run([sys.executable, "-c", "import ship; assert ship.postage(100) == 1"], check=True)
    """
    failure = project.write(ship=POSTAGE, test_ship=POSTAGE_TESTS + in_a_subprocess).failure(**QUICK)
    assert failure.suspects[0].rescue and failure.patch is None


def test_a_change_that_breaks_a_green_test_is_said_to(project):
    tests = POSTAGE_TESTS + "\n    def test_other():\n        assert postage(100) == 1"
    comment = markdown(project.write(ship=POSTAGE, test_ship=tests).report(**QUICK))
    assert ", but a green test then fails" in comment and "```diff" not in comment


def test_no_patch_is_shown_if_the_tests_accept_one_elsewhere_too(project):
    source = "def postage(grams):\n    limit = 100\n    return 2 if grams > limit else 1"
    failure = project.write(ship=source, test_ship=POSTAGE_TESTS).failure(**QUICK)
    assert failure.suspects[0].rescue and failure.patch is None


def test_an_example_whose_text_is_no_python_is_not_offered(project):
    tests = """
        from hypothesis import given, strategies as st
        from shop import share

        class Party:
            def __init__(self, people):
                self.people = people

        @given(st.builds(Party, st.integers(0, 9)))
        def test_red(party):
            share(12, party.people)
    """
    failure = project.write(shop=SHARE, test_shop=tests).failure("-p", "_hypothesis_pytestplugin")
    assert (failure.status, failure.smallest_test) == ("explained", None)


def test_the_smallest_test_fails_as_pasted(project):
    failure = project.write(shop=SHARE, test_shop=SHARE_TESTS).failure(**QUICK)
    with (project.root / "test_shop.py").open("a") as file:
        file.write(failure.smallest_test)
    command = [sys.executable, "-m", "pytest", "-k", "smallest"]
    assert (
        b"smallest - ZeroDivisionError"
        in subprocess.run(command, cwd=project.root, capture_output=True).stdout
    )


def test_a_smallest_test_that_needs_what_it_leaves_out_is_not_offered(project):
    tests = """
        import pytest
        import shop

        @pytest.fixture
        def one_more(monkeypatch):
            monkeypatch.setattr(shop, "HOSTS", 4)

        def test_red(one_more):
            assert shop.share(12, 4) == 12

        def test_green():
            assert shop.share(12, 5) == 6
    """
    failure = project.write(shop=SHARE.replace("3", "HOSTS") + "    HOSTS = 3", test_shop=tests).failure(
        **QUICK
    )
    assert (failure.status, failure.smallest_test) == ("explained", None)


def test_no_patch_steers_round_an_error_that_the_project_means_to_raise(project):
    project.write(
        door="""
            def enter(age):
                limit = 18
                if age < limit:
                    raise ValueError("too young")
                return True
        """,
        test_door="""
            from door import enter

            def test_red():
                enter(17)

            def test_green():
                enter(30)
        """,
    )
    report = project.report(**QUICK)
    assert report.failures[0].explanations[0].patch is None
    assert "It raises `ValueError: too young` at `door.py:4`" in markdown(report).partition("<details")[0]


def test_time_that_later_failures_leave_goes_to_one_that_ran_out():
    class Scripted(Investigation):
        def _of_group(self, group, budget):
            enough = group == "quick" or budget.left > 900
            yield Failure((group,), "unexplained", diagnosis=None if enough else Diagnosis("out-of-time"))

    found = Scripted(*[None] * 6)._in_turn(["slow", "quick", "quick"], Budget.of(1000))
    assert [each.diagnosis for each in found] == [None] * 3
