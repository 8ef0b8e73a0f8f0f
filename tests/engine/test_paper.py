"""The results of the paper, on its example and on small programs."""

import shutil
from dataclasses import replace

import pytest
from support import REPOSITORY, Project, agrees

from whyred.engine import Assertion


@pytest.fixture
def grades(tmp_path):
    return Project(shutil.copytree(REPOSITORY / "examples" / "grades", tmp_path / "grades"))


@pytest.mark.parametrize("without", [frozenset(), frozenset({"generation"})], ids=["generating", "not"])
def test_student_example(grades, without):
    found = grades.explanation(without=without, generated_tests=240)
    assert (found.file, found.line, found.function) == ("grades.py", 19, "standardize")
    assert (found.fails_when, found.evidence) == ("top < stus[2].score", "confirmed")
    assert [(value.expression, value.failing[0]) for value in found.values] == [
        ("top", "94"),
        ("stus[2].score", "100"),
    ]
    assert [(each.target, each.value, each.outcome) for each in found.trials] == [
        ("top", "100", "pass"),
        ("top", "99", "fail"),
    ]
    assert found.stay_green == 2
    assert (found.advice.kind, found.advice.holds) == ("broken-invariant", "top >= stus[2].score")
    assert (found.advice.origin.line, found.advice.origin.end_line, found.advice.origin.loop) == (
        16,
        18,
        True,
    )
    assert found.patch.after == "    for i in range(len(stus)):"


def test_same_seed_same_answer(grades):
    first, second = (replace(grades.report(seed=7), timings=()) for _ in range(2))
    assert first == second
    assert not first.budget_hit


def test_three_clauses_when_all_students_are_asserted(project):
    project.write(
        grades="""
            def grade(first, second, third):
                top = max(first, second)
                scaled = [100 - top + first, 100 - top + second, 100 - top + third]
                assert max(scaled) <= 100
        """,
        test_grades="""
            from grades import grade

            def test_red():
                grade(94, 60, 100)

            def test_green():
                grade(75, 90, 80)

            def test_other_green():
                grade(12, -33, 0)
        """,
    )
    found = project.states()
    assert found.line == 3
    scores = range(0, 101, 20)
    expected = "top < first or top < second or top < third"
    assert agrees(found.fails_when, expected, top=scores, first=scores, second=scores, third=scores), (
        found.fails_when
    )
    assert found.evidence == "confirmed"


def test_exact_threshold_from_two_samples(project):
    project.write(
        gauge="""
            def read(x):
                return pad(x)

            # Out of sight, so that the bound has to be found by experiment.
            pad = eval("lambda x: print(end='') or bytes(x * 3 - 99)")
        """,
        test_gauge="""
            from gauge import read

            def test_low():
                read(0)

            def test_high():
                read(100)
        """,
    )
    found = project.states()
    assert agrees(found.fails_when, "x < 33", x=range(-500, 500)), found.fails_when
    assert found.evidence == "confirmed"


def test_float_boundary_of_a_rounding_bug(project):
    project.write(
        rounding="""
            import math

            def nearest(x):
                return math.floor(x + 0.5)

            def bucket(fraction):
                rounded = nearest(fraction)
                return rounded
        """,
        test_rounding="""
            from rounding import bucket

            def test_just_below_half():
                bucket(0.49999999999999994)

            def test_quarter():
                bucket(0.25)
        """,
    )
    found = project.states(assertions=(Assertion.parse("rounding.py:8:rounded < 1"),))
    (name,) = {"x", "fraction"} & set(found.fails_when.split())
    edge = [0.25, 0.49999999999999983, 0.4999999999999999, 0.49999999999999994, 0.5, 3.0]
    assert agrees(found.fails_when, f"{name} >= 0.49999999999999994", **{name: edge}), found.fails_when
    assert found.evidence == "confirmed"


def test_sum_of_two_variables(project):
    project.write(
        dates="""
            def month_after(day, days):
                return lookup(day, days)

            lookup = eval('lambda a, b: print(end="") or ["May", "June"][max(0, a + b - 1) // 31]')
        """,
        test_dates="""
            from dates import month_after

            def test_far():
                month_after(15, 50)

            def test_near():
                month_after(15, 20)

            def test_early():
                month_after(2, 55)
        """,
    )
    found = project.states()
    assert agrees(found.fails_when, "days + day > 62", day=range(1, 32), days=range(120)), found.fails_when
    assert found.evidence == "confirmed"


def test_none_in_a_field(project):
    project.write(
        tokens="""
            class Token:
                __slots__ = ("text", "previous")

                def __init__(self, text, previous=None):
                    self.text = text
                    self.previous = previous

            def context(token):
                return token.previous.text + token.text
        """,
        test_tokens="""
            from tokens import Token, context

            def test_first():
                context(Token("a"))

            def test_second():
                assert context(Token("b", Token("a"))) == "ab"

            def test_third():
                assert context(Token("c", Token("b", Token("a")))) == "bc"
        """,
    )
    found = project.explanation()
    assert (found.line, found.fails_when, found.evidence) == (9, "token.previous is None", "confirmed")


def test_no_explanation_where_there_is_none(project):
    project.write(
        lottery="""
            from zlib import crc32

            def draw(ticket):
                unlucky(ticket)

            unlucky = eval("lambda n: print(end='') or 1 / (crc32(repr(n).encode()) % 3)")
        """,
        test_lottery="""
            import pytest
            from lottery import draw

            @pytest.mark.parametrize("ticket", range(1000, 1012))
            def test_draw(ticket):
                draw(ticket)
        """,
    )
    failure = project.failure()
    assert (failure.status, failure.explanations) == ("unexplained", ())
    assert (failure.suspects[0].file, failure.suspects[0].line) == ("lottery.py", 4)


def test_one_failing_test_and_no_passing_one(project):
    project.write(
        stock="""
            def newest(items: list[int], skip: int) -> int:
                return items[-1 - skip]
        """,
        test_stock="""
            from stock import newest

            def test_red():
                assert newest([4, 7], 2) == 4
        """,
    )
    failure = project.failure(generated_tests=240)
    found = failure.explanations[0]
    lists = [[0] * size for size in range(6)]
    assert agrees(found.fails_when, "skip >= len(items)", skip=range(8), items=lists), found.fails_when
    assert found.passing_runs > 10
    assert "newest([], " in failure.smallest_test


def test_threshold_x_leaves_out_unsuspicious_locations(grades):
    failure = grades.failure(min_suspicion=0.99, without=frozenset({"generation"}))
    assert (failure.status, failure.suspects) == ("unexplained", ())
