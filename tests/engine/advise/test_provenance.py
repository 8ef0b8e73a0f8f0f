"""Where the value in a condition comes from, and what is said where no line of a function is at fault."""

import pytest

from whyred.bot.render import markdown
from whyred.engine.report import Place

USER = """
def price(town):
    rate = {call}
    return rate * 2
"""
TESTS = """
    import m

    def test_ulm():
        assert m.price("Ulm") == 6

    def test_aue():
        assert m.price("Aue") == 8

    def test_red():
        m.price("Hof")
"""
RATES = "RATES = {'Ulm': 3, 'Aue': 4}\n"
SOURCES = {
    "an expression": ("", "RATES.get(town)", None, "at line 4, to `RATES.get(town)`."),
    "a return": (
        "def find(town):\n    if town in RATES:\n        return RATES[town]\n    return None\n",
        "find(town)",
        Place("m.py", 5, "find"),
        "at line 8, to what `find` returns at line 5.",
    ),
    "a return that is handed on": (
        "def look(town):\n    return RATES.get(town)\ndef find(town):\n    return look(town.title())\n",
        "find(town)",
        Place("m.py", 3, "look"),
        "at line 8, to what `look` returns at line 3.",
    ),
    "no return": (
        "def find(town):\n    if town in RATES:\n        return RATES[town]\n",
        "find(town)",
        Place("m.py", 2, "find"),
        "at line 7, to the result of `find` at line 2, which ends without a `return`.",
    ),
    "a decorator, which may give something else": (
        "def known(f):\n    return lambda town: f(town) or None\n"
        "@known\ndef find(town):\n    return RATES.get(town, 0)\n",
        "find(town)",
        None,
        "at line 9, to `find(town)`.",
    ),
    "a namesake that only makes an argument": (
        "def get(town):\n    return town.title()\n",
        "RATES.get(get(town))",
        None,
        "at line 6, to `RATES.get(get(town))`.",
    ),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_a_value_is_followed_to_what_gave_it(project, kind):
    helpers, call, returned, words = SOURCES[kind]
    report = project.write(m=RATES + helpers + USER.format(call=call), test_m=TESTS).report()
    explanation = report.failures[0].explanations[0]
    assert explanation.advice.origin.returned == returned
    assert f"`rate` was last set {words}" in markdown(report)


def test_a_crash_in_a_lambda_of_a_table_is_placed_there(project):
    source = """
        RULES = {
            "link": lambda words: words[3],
        }

        def render(kind, text):
            words = text.split()[:2]
            return RULES[kind](words)
    """
    tests = "import m\n\ndef test_red():\n    m.render('link', 'a b')"
    failure = project.write(m=source, test_m=tests).failure()
    assert (failure.suspects[0].line, failure.suspects[0].signals) == (2, ("traceback",))
    assert failure.unconditional is None


def test_without_green_tests_nothing_is_said_of_them(project):
    source = "def total(count, price):\n    return count * price + 'EUR'"
    report = project.write(m=source, test_m="import m\n\ndef test_red():\n    m.total(2, 3)").report()
    assert "fails at a line that no input got past" in markdown(report)
    assert "assing test" not in markdown(report)


def test_a_name_error_is_no_rescue_for_a_missing_error(project):
    source = "def book(seats):\n    left = 10 - seats\n    return f'{left} left'"
    tests = "import m, pytest\n\ndef test_red():\n    with pytest.raises(Exception):\n        m.book(11)"
    failure = project.write(m=source, test_m=tests).failure()
    assert failure.suspects[0].function == "book"
    assert all(each.rescue.action != "skip" for each in failure.suspects if each.rescue)


def test_a_field_of_another_object_is_not_the_origin(project):
    source = """
        class Van:
            def __init__(self):
                self.driver = "Ann"

            def park(self):
                self.driver = None

            def greet(self, other):
                return self.driver.upper() + other.driver

        def meet(hour):
            van = Van()
            if hour > 18:
                van.park()
            return van.greet(Van())
    """
    tests = "import m\n\ndef test_day():\n    m.meet(9)\n\ndef test_red():\n    m.meet(20)"
    explanation = project.write(m=source, test_m=tests).failure().explanations[0]
    assert (explanation.fails_when, explanation.advice.origin.function) == ("self.driver is None", "Van.park")
