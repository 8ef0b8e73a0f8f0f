"""Runs get the right label and the right values, so that the plain condition fits them."""

import re

import pytest
from support import agrees, broken

from whyred.engine.contrast.hints import disagreements
from whyred.engine.probe.hooking.digest import fingerprint, show
from whyred.engine.project.source import expression


def test_a_crash_in_a_return_is_seen_with_its_own_values(project):
    code = """
        def longest(text):
            return max([len(word) for word in text.split()], default=0) if text else 0

        def widths(cells):
            return [longest(cell) for cell in cells]
    """
    tests = "def test_red():\n    m.widths(['ab c', 'd', ' '])\ndef test_green():\n    m.widths(['a', ''])\n"
    found = broken(project, code, (", default=0", ""), tests).explanations[0]
    assert found.function == "longest"
    assert agrees(found.fails_when, "text.isspace()", text=["", " ", "\t ", "a", " a"]), found.fails_when


def test_a_variant_still_asks_whether_one_is_in_the_other(project):
    code = """
        class Span:
            def __init__(self, end):
                self.end = end

            def __contains__(self, day):
                return day <= self.end
    """
    tests = "def test_red():\n    assert 9 in m.Span(9)\ndef test_green():\n    assert 1 in m.Span(5)\n"
    assert broken(project, code, ("<=", "<"), tests).explanations[0].fails_when == "day == self.end"


def test_a_run_that_the_twin_refuses_for_another_reason_does_not_pass(project):
    code = """
        def number(text):
            if not text.isdigit() or (text.startswith("0") and text != "0"):
                raise ValueError(f"bad number {text!r}")
            return int(text)

        def lenient(text):
            if text.startswith("0"):
                text = text.lstrip("0") or "0"
            return number(text)
    """
    tests = """
def test_red():
    assert m.lenient("04") == m.number("4")
def test_green():
    assert (m.lenient("0"), m.lenient("12"), m.lenient("30")) == (0, 12, 30)
"""
    edit = ('text = text.lstrip("0") or "0"', "pass")
    found = broken(project, code, edit, tests).explanations[0]
    texts = ["0", "00", "04", "007", "4", "40"]
    assert agrees(found.fails_when, "text[0] == '0' and text != '0'", text=texts), found.fails_when


def test_a_bound_is_found_where_the_twin_has_no_such_line(project):
    code = """
        import datetime

        def first_day(year):
            try:
                day = datetime.date(year, 1, 1)
            except ValueError:
                day = None
            return day
    """
    guarded = code[code.index("try:") : code.index("return day")]
    edit = (guarded, "day = datetime.date(year, 1, 1)\n            ")
    tests = "def test_red():\n    m.first_day(73124)\ndef test_green():\n    assert m.first_day(2020)\n"
    failure = broken(project, code, edit, tests)
    found = (failure.explanations + failure.leads)[0]
    assert agrees(found.fails_when, "year > 9999", year=[1, 2020, 9999, 10_000, 10_001]), found.fails_when


def test_two_patterns_disagree_only_where_they_find_something_else():
    now, before = (
        expression(f"re.compile({each!r}).search(text)") for each in (r"is [\w.]+", r"is [\w.]*\w")
    )
    terms = (term.text for term in disagreements(now, before, are_tests=False))
    either = " or ".join(each for each in terms if "text" in each)
    texts = ["is a.", "is a.b", "is .", "is a", "a.", "is a is b."]
    assert agrees(either, "text in ('is a.', 'is .')", text=texts, re=[re])


def test_an_unhashable_item_is_told_for_types_that_no_run_had(project):
    project.write(
        m="def unknown(given, allowed):\n    return set(given) - set(allowed)",
        test_m="""
            from m import unknown

            def test_red():
                unknown(["a", {"name": "b"}], ["a", "b"])

            def test_green():
                assert unknown(["a", 3], ["a"]) == {3}
        """,
    )
    condition = project.explanation().fails_when
    assert agrees(condition, "given in ([[1]], [{2}])", given=[[[1]], [{2}], [(1,)], ["a"]]), condition


def test_the_way_to_a_line_that_always_crashes_is_no_explanation(project):
    project.write(
        m="""
            import hashlib

            def signed(text):
                return hashlib.sha1(text, mode="hex")

            def reply(command):
                return {"!": signed}.get(command[:1], str)(command)
        """,
        test_m="import m\ndef test_red():\n    m.reply('!go')\ndef test_green():\n    assert m.reply('go')",
    )
    failure = project.failure()
    assert not failure.explanations and failure.unconditional.place.function == "signed"


def test_a_large_object_does_not_crowd_out_the_changes_own_test(project):
    code = """
        class Row:
            def __init__(self, **cells):
                vars(self).update(cells)

        ROWS = [Row(**{f"cell_{n}": n for n in range(25)}) for _ in range(6)]

        def fits(first, count, last, a=ROWS[0], b=ROWS[1], c=ROWS[2], d=ROWS[3], e=ROWS[4], f=ROWS[5]):
            assert a and b and c and d and e and f
            return last >= first + count - 1
    """
    tests = "def test_red():\n    assert m.fits(3, 4, 6)\ndef test_green():\n    assert m.fits(1, 2, 9)\n"
    found = broken(project, code, (">= first + count - 1", "> first + count"), tests).explanations[0]
    ranges = {"first": range(4), "count": range(4), "last": range(8)}
    assert agrees(found.fails_when, "last - first - count in (-1, 0)", **ranges), found.fails_when


def test_results_that_differ_only_far_from_their_start_differ(project):
    code = """
        def page(total):
            return "-" * 6000 + ("free" if total >= 50 else "paid")
    """
    tests = "def test_red():\n    assert m.page(50).endswith('free')\ndef test_green():\n    m.page(3)\n"
    assert broken(project, code, (">=", ">"), tests).explanations[0].fails_when == "total == 50"


@pytest.mark.quick
@pytest.mark.parametrize("holding", [lambda box: {"a": box}, lambda box: [0] * 600 + [box.size]])
def test_what_lies_deep_in_a_result_counts(holding):
    class Box:
        def __init__(self, size):
            self.size = size

    assert fingerprint(holding(Box(1))) == fingerprint(holding(Box(1))) != fingerprint(holding(Box(2)))


@pytest.mark.quick
def test_a_memoryview_is_shown_by_its_bytes():
    assert show(memoryview(b"head\0")) == r"b'head\x00'"


def test_a_path_into_the_project_is_no_input_for_other_tests(project):
    code = """
        def wrap(text, width):
            return [text] if len(text) <= width else [text[:width], text[width:]]
    """
    tests = """
import pytest
@pytest.mark.parametrize("path", [__file__, m.__file__], ids="ab")
def test_green(path):
    assert "".join(m.wrap(path, 5)) == path
def test_red():
    assert m.wrap("abcd", 4) == ["abcd"]
"""
    found = broken(project, code, ("<=", "<"), tests).explanations[0]
    assert (found.fails_when, found.counterexamples) == ("len(text) == width", 0)


def test_a_long_text_can_be_asked_what_it_holds(project):
    text = "word " * 60 + "{"
    project.write(
        m="def fill(template):\n    return template.format()",
        test_m=f"import m\ndef test_red():\n    m.fill({text!r})\ndef test_green():\n    m.fill('a')",
    )
    assert "'{' in template" in project.best_guess().fails_when
