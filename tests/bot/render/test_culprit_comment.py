"""The comment for a failure whose cause was found among the changes."""

from dataclasses import replace
from typing import get_args

import pytest
from sample_reports import CAUSED, COMMIT, EXPLAINED, UNEXPLAINED, WIDTH

from whyred.bot.render import Links, headline, markdown
from whyred.bot.render.blocks import changes, commands
from whyred.bot.render.terminal import terminal
from whyred.engine import Report
from whyred.engine.report import Culprit, Diagnosis, Difference, History, StaleUse, Undoing

pytestmark = pytest.mark.quick

PIN = Culprit("dependency", "uv.lock", 9, 9, package="loud", old_version="1.0", new_version="2.0")


def answer(failure=CAUSED, **changed):
    return markdown(Report((replace(failure, **changed),))).partition("<details")[0].strip()


def test_the_answer():
    assert answer().split("\n\n") == [
        "### This change to `limits.py` turns 3 tests red",
        '```diff\n-POSTCARD = {"width": 11}\n+POSTCARD = {"width": 12}\n```',
        "At `limits.py:1`. With only this undone, all 3 pass, though the other 14 changes stay.",
        "`test_fold[0]` expects `len(fold(line)) == 2`.",
        "**They fail when `len(line) == width`** at `folding.py:6`, in `fold`, where `width` is `12`. "
        "The first difference is at `folding.py:6`: `width` is `12` and was `11`.",
        "**Fix direction:** if the change is meant, update what the tests expect. If not, undo it. "
        "That turns no other test red (5 tried).",
    ]


def test_a_culprit_without_a_condition_is_an_answer():
    failure = replace(UNEXPLAINED, culprits=(WIDTH,), diagnosis=Diagnosis("out-of-time"))
    text = terminal(Report((failure,)))
    assert text.startswith("This change to `limits.py` turns 2 tests red\n    -POSTCARD")
    assert "raises `KeyError: 'february'`" in text and "1 explained" in text
    assert "no explanation" not in text and "Where to look" not in text


def test_no_guess_and_no_patch_stands_beside_a_culprit():
    guess = replace(EXPLAINED.explanations[0], evidence="observed")
    text = markdown(Report((replace(EXPLAINED, culprits=(WIDTH,), explanations=(guess,)),)))
    assert guess.fails_when not in text and guess.patch.after not in text


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        (
            {"undoing": Undoing(turn_red=("t.py::test_new",))},
            "expect. Simply undoing it would turn `test_new` red.",
        ),
        ({"undoing": Undoing(minimal=False)}, "Time ran out before this was narrowed down"),
        ({"stale_use": StaleUse("price", "cart.py", 7)}, "takes away `price`, which `cart.py:7` still uses"),
        ({"culprits": (PIN,)}, "### Moving `loud` from `1.0` to `2.0` turns"),
        ({"culprits": (PIN,)}, "adapt `folding.py:6` to it. If not, go back to `1.0`."),
        ({"culprits": (WIDTH, PIN)}, "### 2 changes to `limits.py` and `loud` turn 3 tests red"),
        (
            {"culprits": (replace(WIDTH, file_was="renamed", old_file="a.py"),)},
            "Renaming `a.py` to `limits.py`",
        ),
        ({"culprits": (replace(WIDTH, in_tests=True),)}, "this change is in the tests"),
        ({"diagnosis": Diagnosis("order-dependent", "t.py::a")}, "passes alone, and fails after `t.py::a`"),
        (
            {"difference": Difference("raise", "a.py", 2, "f", "", "KeyError('a')", "1")},
            "`f` raises `KeyError",
        ),
    ],
)
def test_wording(changed, expected):
    assert expected in answer(**changed)


def test_each_history_has_its_own_sentence():
    assert len({answer(UNEXPLAINED, history=each) for each in (None, *get_args(History))}) == 9
    assert headline(replace(UNEXPLAINED, history="already-red")).endswith("was red before this change")


def test_a_pin_that_was_not_undone_is_called_a_suspect():
    text = answer(UNEXPLAINED, suspect_pins=(PIN,))
    assert "**A suspect, not checked:** this change moves `loud` from `1.0` to `2.0` at `uv.lock:9`." in text


def test_culprits_come_first_and_old_failures_last():
    text = markdown(Report((replace(EXPLAINED, history="already-red"), UNEXPLAINED, CAUSED)))
    assert text.index("limits.py") < text.index("test_parse") < text.index("test_top_scorer")


def test_a_deleted_file_is_linked_on_the_base():
    report = Report((replace(CAUSED, culprits=(replace(WIDTH, file_was="deleted"),)),), base="b" * 40)
    assert f"/blob/{'b' * 40}/limits.py#L1" in markdown(report, Links("https://github.com", "o/r", COMMIT))


def test_a_long_change_is_cut_and_a_long_line_shows_where_it_differs():
    rows = changes((replace(WIDTH, removed=("    a",), added=("        b",) * 40, omitted_lines=5),))
    assert rows.split("\n") == ["-a", *["+    b"] * 7, " … and 38 more"]
    rows = changes((replace(WIDTH, removed=("x" * 300 + "1",), added=("x" * 300 + "2",)),))
    assert [row[-2:] for row in rows.split("\n")] == ["x1", "x2"]


def test_the_command_names_the_test_from_the_root():
    assert commands(CAUSED, Report(rootdir="tests")).startswith("python -m pytest 'tests/test_fold.py::")
