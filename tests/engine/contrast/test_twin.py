"""What goes differently from the run with the culprit undone, and when."""

import ast

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import agrees, broken, find_interpreter, fingerprint, make_venv

from whyred.engine.contrast.symbolic import walk
from whyred.engine.features.written import quantified
from whyred.engine.generate.sweep import sweep

NO_INPUTS = frozenset({"generation"})


def difference(failure):
    found = failure.difference
    return found.kind, found.line, found.expression, found.now, found.before


FEE = """
    LIMIT = 50

    def fee(total):
        if total >= LIMIT:
            return 0
        return 5
"""
FEE_TESTS = "def test_red():\n    assert m.fee(50) == 0\ndef test_green():\n    assert m.fee(3) == 5\n"


def test_two_comparisons_differ_where_the_sides_are_equal(project):
    failure = broken(project, FEE, (">=", ">"), FEE_TESTS)
    found = failure.explanations[0]
    assert (found.line, found.fails_when, found.evidence) == (4, "total == LIMIT", "confirmed")
    assert difference(failure) == ("branch", 4, "", "False", "True")


def test_a_changed_constant_is_explained_where_it_is_used_by_writing_states(project):
    failure = broken(project, FEE, ("= 50", "= 80"), FEE_TESTS, without=NO_INPUTS)
    found = failure.explanations[0]
    assert agrees(found.fails_when, "50 <= total < 80", total=range(200), LIMIT=[80]), found.fails_when
    assert (failure.culprits[0].line, found.line, found.evidence) == (1, 4, "confirmed")
    assert difference(failure) == ("value", 4, "LIMIT", "80", "50")


def test_a_whole_class_of_characters_is_found_from_one(project):
    code = "def slug(mark):\n    if not mark.isalpha():\n        return ''\n    return mark.lower()\n"
    tests = (
        "def test_red():\n    assert m.slug('!') == ''\ndef test_green():\n    assert m.slug('A') == 'a'\n"
    )
    found = broken(
        project, code, ("    if not mark.isalpha():\n        return ''\n", ""), tests
    ).explanations[0]
    assert agrees(found.fails_when, "not mark.isalpha()", mark="aZé!?-7 "), found.fails_when


def test_an_option_that_no_test_sets_is_part_of_the_condition(project):
    code = """
        def check(word):
            return check_with(word, {"strict": False})

        def check_with(word, settings):
            if word.endswith("s"):
                return word if settings["strict"] else None
            return word
    """
    tests = "def test_red():\n    assert m.check('bus') is None\ndef test_green():\n    assert m.check('a')\n"
    found = broken(project, code, (' if settings["strict"] else None', ""), tests).explanations[0]
    assert "not settings['strict']" in found.fails_when


def test_values_of_a_type_that_no_test_passes_confirm_nothing(project):
    code = "def link(title):\n    if title is None:\n        return ''\n    return '/' + str(title)\n"
    failure = broken(project, code, ("'/'", "'#'"), "def test_red():\n    assert m.link('a') == '/a'\n")
    assert not [each.fails_when for each in failure.explanations if each.evidence == "confirmed"]


CAUGHT = """
    def rows(order):
        with open(__file__):
            yield order.get("coupon")

    def status(order):
        try:
            return list(rows(order)) and 200
        except KeyError:
            return 500
"""


@pytest.mark.parametrize("version", ["3.9", "3.10", "3.11", "3.12", "3.13"])
def test_an_error_that_was_caught_is_the_first_difference(project, tmp_path, version):
    interpreter = find_interpreter(version) or pytest.skip(f"Python {version} is not installed")
    options = {"python": make_venv(tmp_path / "venv", interpreter, "pytest"), "without": NO_INPUTS}
    tests = "def test_red():\n    assert m.status({}) == 200\n"
    failure = broken(project, CAUGHT, ('.get("coupon")', '["coupon"]'), tests, **options)
    assert [(each.file, each.line) for each in failure.culprits] == [("m.py", 3)]
    assert difference(failure) == ("raise", 3, "", "KeyError('coupon')", "None")


def test_half_of_a_change_is_the_culprit_but_not_the_twin(project):
    code = """
        def price(count):
            unit = 100
            count = abs(count)
            total = count * unit
            return total + 0
    """
    tests = "def test_red():\n    assert m.price(0) == 0\ndef test_green():\n    assert m.price(1) == 100\n"
    project.write(m=code, test_m="import m\n" + tests).commit()
    failure = project.write(m=code.replace("100", "60").replace("+ 0", "+ 40")).failure(base="HEAD")
    assert ([each.line for each in failure.culprits], failure.undoing.turn_red) == (
        [5],
        ("test_m.py::test_green",),
    )
    assert agrees(failure.explanations[0].fails_when, "count != 1", count=range(9), unit=[60])


def test_base_is_the_reference_and_the_checkout_is_left_alone(project):
    before = """
        def label(count, unit):
            if abs(count) == 1:
                return f"{count} {unit}"
            return f"{count} {unit}s"
    """
    tests = """
        from words import label

        def test_debt():
            assert label(-1, "day") == "-1 day"

        def test_many():
            assert label(3, "day") == "3 days"
    """
    base = project.write(
        {"src/words.py": before, "pytest.ini": "[pytest]\npythonpath = src"}, test_words=tests
    ).commit()
    project.write({"src/words.py": before.replace("abs(count)", "count")}).commit()
    untouched = fingerprint(project.root)
    report = project.report(base="HEAD~1")
    (failure,) = report.failures
    found = failure.explanations[0]
    assert (report.base, failure.oracle, found.evidence) == (base, "base", "confirmed")
    assert agrees(found.fails_when, "count == -1", count=range(-5, 6)), found.fails_when
    assert [(each.file, each.line) for each in found.advice.changed_lines] == [("src/words.py", 2)]
    assert "revert" in failure.suspects[0].signals
    assert fingerprint(project.root) == untouched


def test_a_change_that_may_be_meant_is_shown_beside_what_the_test_expects(project):
    tests = """
        from hello import greet

        def test_greet():
            assert greet("you") == "Hello, you"
    """
    project.write(hello="def greet(name):\n    return 'Hello, ' + name", test_hello=tests).commit()
    project.write(hello="def greet(name):\n    return 'Welcome, ' + name").commit()
    failure = project.failure(base="HEAD~1")
    assert (failure.diagnosis, failure.culprits[0].added) == (None, ("    return 'Welcome, ' + name",))
    assert failure.expectation == 'assert greet("you") == "Hello, you"'


def test_symptoms_that_one_revert_cures_are_one_failure(project):
    tests = """
        import pytest
        from names import fits, pad

        def test_fits():
            assert fits("abcd")

        def test_pad():
            assert pad("wxyz") == "wxyz"

        @pytest.mark.parametrize("name", ["", "a", "abc", "abcde"])
        def test_others(name):
            assert fits(name) == (name != "abcde")
    """
    before = """
        def fits(name):
            return len(name) <= 4

        def pad(name):
            if not fits(name):
                raise ValueError("too long")
            return name.ljust(4)
    """
    project.write(names=before, test_names=tests).commit()
    failure = project.write(names=before.replace("<=", "<")).failure(base="HEAD")
    assert failure.tests == ("test_names.py::test_fits", "test_names.py::test_pad")
    assert failure.explanations[0].fails_when == "len(name) == 4"
    assert failure.explanations[0].patch.after == "    return len(name) <= 4"


def test_the_time_is_no_difference(project):
    code = "import time\ndef f():\n    now = time.time_ns()\n    n = 1\n    return [now, n]\n"
    failure = broken(project, code, ("n = 1", "n = 2"), "def test_red():\n    assert m.f()[1] == 1\n")
    assert difference(failure) == ("value", 5, "n", "2", "1")


@given(st.integers(-9, 9), st.integers(-9, 9))
def test_reading_ahead_gives_what_running_gives(a, b):
    body = ast.parse("c = a + 1\nif c > b:\n    c, a = b, c\nelse:\n    c *= 2\nresult = c - a")
    list(walk(body.body, bindings := {}))
    exec(compile(body, "", "exec"), state := {"a": a, "b": b})
    assert eval(ast.unparse(bindings["result"]), {"a": a, "b": b}) == state["result"]


def test_reading_ahead_gives_only_what_can_be_written_down():
    list(walk(ast.parse("end = '\\x00'\nline = f'{a}{end}'").body, bindings := {}))
    assert bindings["line"] is None or eval(ast.unparse(bindings["line"]), {"a": 1}) == "1\x00"


def test_a_changed_lambda_is_part_of_the_condition(project):
    code = "def count(items):\n    return len(list(filter(lambda item: item is not None, items)))\n"
    tests = "def test_red():\n    assert m.count([2, 0]) == 2\n"
    tests += "def test_green():\n    assert m.count([1, None]) == 1\n"
    found = broken(project, code, ("lambda item: item is not None", "None"), tests).explanations[0]
    assert agrees(found.fails_when, "0 in items", items=[[0], [1], [None, 3], [5, 0, None], []]), (
        found.fails_when
    )


def test_a_test_whose_variants_may_not_be_python(project):
    tests = """def test_red():
    try:
        assert f"{m.fee(50, 'a')}" == "0"
    finally:
        pass
"""
    failure = broken(project, FEE.replace("(total)", "(total, note)"), (">=", ">"), tests)
    assert failure.explanations[0].fails_when == "total == LIMIT"


def test_the_code_that_handles_the_error_is_no_place_for_its_condition(project):
    code = """
        def tidied(error):
            kind = type(error)
            return error.with_traceback(error.__traceback__) if kind else None

        def first(items):
            try:
                return items[0].strip()
            except Exception as error:
                raise tidied(error)
    """
    tests = "def test_red():\n    assert m.first('a')\ndef test_green():\n    assert m.first('ab')\n"
    failure = broken(project, code, ("[0]", "[1]"), tests)
    assert {each.function for each in failure.explanations} == {"first"}


def test_a_loop_over_a_choice_is_still_python_when_quantified():
    loop = ast.parse("[c > 1 for c in (a if a else b)]", mode="eval").body
    assert [eval(text, {"a": [], "b": [1, 2]}) for text in quantified(loop)] == [True, False]


def test_a_sweep_keeps_the_other_bytes_of_a_literal():
    assert "def t():\n    f(b'a\\xff-1')" in sweep("def t():\n    f(b'\\xff-1')", False)


def test_a_sweep_changes_one_part_at_a_time_and_reaches_every_part_early():
    calls = [ast.parse(each).body[0].body[0].value for each in sweep("def t():\n    f(4, 'a-1')", False)]
    arguments = [tuple(map(ast.literal_eval, call.args)) for call in calls]
    assert all(number == 4 or text == "a-1" for number, text in arguments)
    assert {(40, "a-1"), (-4, "a-1"), (4, "a.1"), (4, "a-0")} <= set(arguments[:12])
    assert all(each in arguments for each in [(4, "é-1"), (4, None), (10**6 + 1, "a-1")])


def test_a_twin_that_gets_a_variable_back_gets_all_that_keeps_it_up_to_date(project):
    code = """
    def rising(numbers):
        last = -1
        kept = []
        for number in numbers:
            if number < last:
                raise ValueError(number)
            kept.append(number)
            last = number
        return kept
    """
    tests = (
        "import m, pytest\ndef test_red():\n    with pytest.raises(ValueError):\n        m.rising([-5, 2])"
    )
    project.write(m=code, test_m=tests).commit()
    rest = [line for line in code.splitlines() if "last" not in line and "raise" not in line]
    failure = project.write(m="\n".join(rest)).failure(base="HEAD")
    # The red test needs only the first two lines back. With those alone, `number < -1` would be confirmed.
    assert len(failure.culprits) == 2
    found = failure.explanations[0].fails_when
    assert agrees(found, "number < kept[-1]", number=range(-4, 4), kept=[[0], [1, 3]]), found
