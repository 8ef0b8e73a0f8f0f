import re
import shlex
from dataclasses import replace
from typing import get_args

import pytest
from sample_reports import COMMIT, EXPLAINED, REPORT, TOP_SCORE, UNEXPLAINED, report_with

from whyred.bot.render import Links, check_template, headline, markdown, summary, wording
from whyred.bot.render.blocks import boundary_picture, commands
from whyred.bot.render.style import Style
from whyred.bot.render.terminal import terminal
from whyred.engine import Failure, Report, WhyredError
from whyred.engine.report import Advice, Boundary, Contrast, Diagnosis, DiagnosisKind, Place, Point, Trial

pytestmark = pytest.mark.quick

LINKS = Links("https://github.com", "o/r", COMMIT)
BLOB = f"https://github.com/o/r/blob/{COMMIT}"


def above_the_fold(report, links=None):
    return markdown(report, links).partition("<details")[0].strip().split("\n\n")


def test_the_answer():
    assert above_the_fold(report_with()) == [
        "### `test_top_scorer` fails when `top < stus[2].score`",
        "At `grades.py:14`, in `standardize`.",
        "**Confirmed by 46 experiments.** In the failing test `top` is `94` and `stus[2].score` is `100`. "
        "With `top = 100` here it passes, and so do the other 12 tests that reach this line; "
        "with `top = 99` it fails.",
        "**Fix direction:** `top` was last set by the loop at lines 10-12, which this change edited.",
        "With this edit at `grades.py:10` the red tests pass, and so do the green ones that reach it. "
        "**It is checked against the tests only,** and may not be the right fix.",
        "```diff\n-    for i in range(len(stus) - 1):\n+    for i in range(len(stus)):\n```",
    ]


def test_the_evidence_is_folded():
    folded = markdown(report_with()).partition("<details")[2]
    for expected in (
        "| `top` | `94`, `99`, `0` | `100`, `101`, `95` |",
        "In every passing run, `top >= stus[0].score` and `len(stus) == 3` held here.",
        "top    98    99 |  100   101\n     fail  fail | pass  pass",
        "```python\ndef test_smallest():",
        "whyred explain --red tests/test_grades.py::test_top_scorer",
    ):
        assert expected in folded


def test_the_permalink_stands_alone_and_starts_at_the_top_of_the_repository():
    report = replace(report_with(file="../lib/a b (é).py"), directory="parts/app")
    assert f"{BLOB}/parts/lib/a%20b%20%28%C3%A9%29.py#L14" in above_the_fold(report, LINKS)
    assert f"[lines 10-12]({BLOB}/grades.py#L10-L12)" in markdown(report_with(), LINKS)


def test_an_unconfirmed_condition_of_a_stored_report_is_a_folded_lead():
    report = report_with(evidence="observed", counterexamples=2, failing_runs=3, passing_runs=5)
    answer, _, folded = markdown(report).partition("<details")
    assert "stus[2]" not in answer and "Where to look first" in answer
    assert "Leads, not confirmed" in folded and "`top < stus[2].score` fits 8 of 10 runs" in folded
    assert "0 explained." in terminal(report)


def test_an_unexplained_failure_shows_the_suspects_and_what_was_tried():
    text = " ".join(above_the_fold(Report((UNEXPLAINED,))))
    assert "no explanation was found" in text
    assert "tried 6 places, 240 generated tests and 310 experiments" in text
    assert "`dates/parse.py:41`, in `parse`: runs mostly in failing tests" in text


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"at": "return"}, "as `standardize` returns"),
        ({"trials": (Trial("branch", "a > b", "False", "pass"),)}, "With `a > b` taken as false it passes"),
        ({"trials": (Trial("branch", "a > b", "opposite", "pass"),)}, "`a > b` taken the other way"),
        ({"trials": (Trial("replace", "a", "b", "pass"),)}, "With `b` in place of `a` it passes"),
        ({"trials": (Trial("skip", "a += 1", "", "fail"),)}, "With `a += 1` left out it fails."),
        ({"trials": (Trial("set", "a", "***", "pass"),)}, "With another value for `a` here it passes"),
        ({"advice": Advice("missing-case", "x", caller=Place("b.py", 3))}, "from the call at `b.py:3`"),
        (
            {"counterexamples": 1, "failing_runs": 1, "passing_runs": 30},
            "exceptions.** The condition predicts 31 of 32 runs.",
        ),
        ({"advice": Advice("mishandled-case", "x", branch=Place("b.py", 3))}, "through the test at `b.py:3`"),
        ({"advice": Advice("missing-case", "x", changed_lines=(Place("grades.py", 3),))}, "edited line 3"),
    ],
)
def test_wording(changes, expected):
    assert expected in " ".join(above_the_fold(report_with(**changes)))


@pytest.mark.parametrize(
    ("changes", "unsaid"),
    [
        ({"advice": Advice("missing-case", "x")}, "Fix direction"),
        ({"advice": Advice("mishandled-case", "x", branch=Place("grades.py", 14))}, "Fix direction"),
        ({"values": (Contrast("GeneratorExit", ("<class 'GeneratorExit'>",)),)}, "GeneratorExit"),
    ],
)
def test_what_the_runs_do_not_show_or_is_no_news_is_not_said(changes, unsaid):
    assert unsaid not in " ".join(above_the_fold(report_with(**changes)))


def test_the_budget_is_said_to_run_out_only_if_it_did():
    assert "The time budget ran out" in markdown(replace(REPORT, budget_hit=True))
    assert "ran out" not in markdown(replace(REPORT, budget_hit=True, budget_left=True))


def test_every_diagnosis_has_its_own_headline_and_advice():
    defined = dict.fromkeys(("missing-name", "wrong-call"), Place("shop.py", 1, "share"))
    failures = [
        Failure(("t.py::t",), "flaky", diagnosis=Diagnosis(kind, definition=defined.get(kind)))
        for kind in get_args(DiagnosisKind)
    ]
    answers = [above_the_fold(Report((failure,))) for failure in failures]
    assert len({answer[1] for answer in answers}) == len(failures)
    assert len({answer[0] for answer in answers}) >= len(failures) - 1  # not-reproduced takes the status's


def test_the_error_loses_its_colours():
    failure = replace(UNEXPLAINED, message="\x1b[1;31m'may'\x1b[0m")
    assert "KeyError: 'may'\n" in markdown(Report((failure,)))


def test_answers_come_first():
    assert re.findall(r"### `(\w+)", markdown(REPORT)) == ["test_top_scorer", "test_parse", "test_drain"]


def test_nothing_red():
    assert markdown(Report(green_tests=12)).startswith("**Nothing is red: 12 tests passed.**")


def test_two_hundred_tests_with_one_cause_are_one_entry():
    text = markdown(Report((replace(EXPLAINED, tests=tuple(f"t.py::test[{n}]" for n in range(200))),)))
    assert text.count("###") == 1
    assert "The same goes for 199 other tests." in text
    assert "… and 180 more" in text


def many(number):
    return Report(tuple(replace(EXPLAINED, tests=(f"t.py::test_{n}",)) for n in range(number)))


def test_evidence_is_cut_before_answers():
    text = markdown(many(8), LINKS, limit=10_000)
    assert text.count("Fix direction") == 8
    assert 0 < text.count("<summary>Evidence") < 8
    assert "left out for lack of room" in text


@pytest.mark.parametrize("limit", [200, 2000, 20_000, 60_000])
def test_the_limit_holds_and_every_failure_is_accounted_for(limit):
    text = markdown(many(500), LINKS, limit=limit)
    assert len(text.encode()) <= limit
    assert text.count("fails when") + int(re.search(r"no room here for (\d+) more", text)[1]) == 500
    assert text.count("<details") == text.count("</details>")


def test_huge_values_do_not_crowd_out_the_answer():
    failure = replace(EXPLAINED, message="é" * 10**6, smallest_test="x\n" * 10**6, tests=("t" * 10**6,))
    text = markdown(Report((failure,)))
    assert "Fix direction" in text
    assert "<summary>Evidence" in text


def test_long_values_make_the_boundary_run_downwards():
    values = [("0.49999999999999983", "pass"), ("0.4999999999999999", "pass")]
    values += [("0.49999999999999994", "fail"), ("0.5000000000000001", "pass")]
    picture = boundary_picture(Boundary("x", tuple(Point(*value) for value in values)))
    assert picture.split("\n")[2:5] == ["0.4999999999999999   pass", "-" * 25, "0.49999999999999994  fail"]


def test_commands_keep_each_argument_whole():
    test = "-t.py::test[$(rm x); 'a']"
    report = Report(
        directory="my app", base="main", seed=3, assertions=("a.py:1:x > 0",), pytest_args=("-x",)
    )
    assert [shlex.split(line) for line in commands(Failure((test,), "flaky"), report).split("\n")] == [
        ["cd", "my app"],
        ["python", "-m", "pytest", f"./{test}"],
        shlex.split(f'whyred explain --red "./{test}" --base main --assert "a.py:1:x > 0" --seed 3 -- -x'),
    ]


def test_an_order_dependent_test_is_reproduced_after_its_polluter():
    failure = Failure(("t.py::b",), "flaky", diagnosis=Diagnosis("order-dependent", "t.py::a"))
    assert commands(failure, Report()).startswith("python -m pytest t.py::a t.py::b\n")


def test_the_summary_adds_the_timings():
    assert markdown(REPORT, LINKS) in summary(REPORT, LINKS)
    assert "| reproduce | 1.2 |" in summary(REPORT, LINKS)


def test_the_headline_is_one_line():
    failure = replace(EXPLAINED, explanations=(replace(TOP_SCORE, fails_when="a\n::error::b"),))
    assert headline(failure) == "`test_top_scorer` fails when `a\\n::error::b`"


def test_a_template_can_wrap_the_built_in_one():
    text = markdown(REPORT, template='Read CONTRIBUTING.\n\n{% include "comment.md.j2" %}')
    assert text == "Read CONTRIBUTING.\n\n" + markdown(REPORT)


def test_a_template_prints_the_report_escaped():
    template = "{{ report.failures | length }}: {{ report.notes[0] | upper }}, {{ report.notes[0] | code }}"
    assert markdown(Report(notes=("hi @all",)), template=template) == "0: HI `@ALL`, `hi @all`\n"


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("{{ nothing }}", "'nothing' is undefined"),
        ("{{ report.__class__.__init__.__globals__ }}", "unsafe"),
        ("{% include '../pyproject.toml' %}", "TemplateNotFound"),
        ("{{ 1 / 0 }}", "ZeroDivisionError"),
        ("{% for _ in range(99999) %}text{% endfor %}", "more than 60,000 bytes"),
    ],
)
def test_a_faulty_template_is_a_clear_error(template, message):
    with pytest.raises(WhyredError, match=message):
        markdown(REPORT, template=template)


def test_a_syntax_error_is_found_without_a_report():
    with pytest.raises(WhyredError, match="line 2"):
        check_template("ok\n{% if %}")


def test_a_long_error_is_wrapped_in_the_terminal():
    failure = replace(UNEXPLAINED, error="ValueError", message="no such slot " * 12)
    text = terminal(Report((failure,)), width=60)
    assert max(len(row) for row in text.split("\n") if "slot" in row) <= 60
    assert text.rpartition("ValueError")[2].count("slot") == 12


def test_a_long_edit_is_shown_where_it_differs():
    call = "Account.from_parts(country_code, bank_code=bank_code, branch_code=branch_code, number={})"
    edit = Trial("replace", call.format("number"), call.format("branch_code"), "pass")
    assert wording.change(edit, Style()) == ("`…number=branch_code)` in place of `…number=number)`")
