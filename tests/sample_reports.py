"""Reports for tests: realistic ones, and a strategy for arbitrary ones."""

import dataclasses
from types import UnionType
from typing import Literal, Union, get_args, get_origin, get_type_hints

from hypothesis import strategies as st

from whyred.engine.report import (
    Advice,
    Boundary,
    Contrast,
    Culprit,
    Diagnosis,
    Difference,
    Effort,
    Explanation,
    Failure,
    Origin,
    Patch,
    Place,
    Point,
    Report,
    Suspect,
    Timing,
    Trial,
    Undoing,
)

COMMIT = "4f2a9c1e7b3d5a6c8e0f1a2b3c4d5e6f7a8b9c0d"

TOP_SCORE = Explanation(
    "grades.py",
    14,
    "line",
    "standardize",
    "top < stus[2].score",
    "confirmed",
    experiments=46,
    failing_runs=21,
    passing_runs=28,
    values=(
        Contrast("top", ("94", "99", "0"), ("100", "101", "95")),
        Contrast("stus[2].score", ("100", "100", "33"), ("100", "60", "90")),
    ),
    trials=(Trial("set", "top", "100", "pass"), Trial("set", "top", "99", "fail")),
    stay_green=12,
    always_held=("top >= stus[0].score", "len(stus) == 3"),
    boundary=Boundary(
        "top", (Point("98", "fail"), Point("99", "fail"), Point("100", "pass"), Point("101", "pass"))
    ),
    advice=Advice(
        "broken-invariant",
        "top >= stus[2].score",
        Origin("top", "grades.py", 10, 12, "standardize", loop=True, changed=True),
        changed_lines=(Place("grades.py", 10),),
    ),
    patch=Patch("grades.py", 10, "    for i in range(len(stus) - 1):", "    for i in range(len(stus)):"),
)
EXPLAINED = Failure(
    ("tests/test_grades.py::test_top_scorer",),
    "explained",
    (TOP_SCORE,),
    (
        Suspect("grades.py", 10, "standardize", 0.9, ("slice", "diff")),
        Suspect("grades.py", 14, "standardize", 0.7, ("spectrum",)),
    ),
    symptom="assertion",
    error="AssertionError",
    message="assert 106.4 <= 100",
    site=Place("grades.py", 17, "standardize"),
    oracle="same-failure",
    smallest_test="def test_smallest():\n    standardize([Student(0), Student(0), Student(1)])",
    effort=Effort(240, 3, 46),
)
UNEXPLAINED = Failure(
    ("tests/test_dates.py::test_parse[2024-02-30]", "tests/test_dates.py::test_parse[2023-02-29]"),
    "unexplained",
    suspects=(
        Suspect("dates/parse.py", 41, "parse", 0.8, ("spectrum", "rescue")),
        Suspect("dates/parse.py", 12, "days_in", 0.5, ("slice",)),
    ),
    symptom="exception",
    error="KeyError",
    message="'february'",
    site=Place("dates/parse.py", 44, "parse"),
    effort=Effort(240, 6, 310),
)
WIDTH = Culprit("hunk", "limits.py", 1, 1, "", ('POSTCARD = {"width": 11}',), ('POSTCARD = {"width": 12}',))
CAUSED = Failure(
    tuple(f"test_fold.py::test_fold[{number}]" for number in range(3)),
    "explained",
    (
        Explanation(
            "folding.py",
            6,
            "line",
            "fold",
            "len(line) == width",
            "confirmed",
            values=(Contrast("width", ("12",)),),
        ),
    ),
    symptom="wrong-value",
    error="AssertionError",
    message="assert 1 == 2",
    culprits=(WIDTH,),
    undoing=Undoing(other_changes=14, green_checked=5),
    difference=Difference("value", "folding.py", 6, "fold", "width", "12", "11"),
    expectation="assert len(fold(line)) == 2",
    history="passed",
)
FLAKY = Failure(("tests/test_pool.py::test_drain",), "flaky", diagnosis=Diagnosis("flaky", failed=3, runs=10))
REPORT = Report(
    (UNEXPLAINED, EXPLAINED, FLAKY), commit=COMMIT, green_tests=12, timings=(Timing("reproduce", 1.25),)
)


def report_with(**changes):
    """The explained failure alone, with these fields of its explanation changed."""
    explanation = dataclasses.replace(TOP_SCORE, **changes)
    return Report((dataclasses.replace(EXPLAINED, explanations=(explanation,)),), commit=COMMIT)


def reports(text):
    """Any valid report whose strings come from `text`. Follows the model, so new fields are covered."""
    special = {
        "format": st.just(1),
        "commit": st.none() | st.just(COMMIT),
        "shard": st.sampled_from([(1, 1), (2, 3)]),
        "tests": st.lists(text, min_size=1, max_size=2).map(tuple),
        "failures": st.deferred(lambda: st.lists(of(Failure), min_size=1, max_size=2).map(tuple)),
        "file": text.map(lambda name: "f" + name.replace("..", "")),
        "directory": st.just("") | text.map(lambda name: "d" + name.replace("..", "").replace(":", "")),
    }

    def of(model):
        if dataclasses.is_dataclass(model):
            hints = get_type_hints(model).items()
            return st.builds(model, **{n: special[n] if n in special else of(hint) for n, hint in hints})
        if get_origin(model) in (Union, UnionType):
            return of(get_args(model)[0]) | st.none()
        if get_origin(model) is tuple:
            return st.lists(of(get_args(model)[0]), max_size=3).map(tuple)
        if get_origin(model) is Literal:
            return st.sampled_from(get_args(model))
        return {str: text, int: st.integers(0, 999), float: st.floats(0, 99), bool: st.booleans()}[model]

    return of(Report)
