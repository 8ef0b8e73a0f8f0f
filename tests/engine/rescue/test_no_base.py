"""With no base to compare with: the edits that are found, and the errors that are followed."""

import re

import pytest
from support import agrees

from whyred.bot.render import markdown
from whyred.engine.report import Diagnosis, Place, Trial

QUICK = {"generated_tests": 20}
# The faulty program, calls that it gets right, the call that it gets wrong, and the line once it is fixed.
FIXES = {
    "await": (
        "async def one(n):\n    return n\n"
        "async def two(n):\n    if n > 5:\n        return one(n)\n    return 0\n"
        "async def three(n):\n    return await two(n) + 1\n"
        "def run(n):\n    return __import__('asyncio').run(three(n))",
        ["run(1) == 1"],
        "run(7) == 8",
        "        return await one(n)",
    ),
    "return": (
        "def run(text):\n    if not text:\n        return None\n    text.title()",
        ["run('') is None"],
        "run('ab') == 'Ab'",
        "    return text.title()",
    ),
    "break": (
        "def run(words):\n    found = None\n    for word in words:\n        if word.isdigit():\n"
        "            found = word\n    return found",
        ["run(['a', '7']) == '7'", "run(['a']) is None", "run(['7', 'a']) == '7'"],
        "run(['3', 'a', '4']) == '3'",
        "            found = word\n            break",
    ),
    "keyword": (
        "def join(words, glue=' '):\n    return glue.join(words)\n"
        "def run(words, glue=' '):\n    return join(words)",
        ["run(['a', 'b']) == 'a b'"],
        "run(['a', 'b'], '-') == 'a-b'",
        "    return join(words, glue=glue)",
    ),
    "sibling": (
        "def run(marks):\n    seen = []\n    for mark in marks:\n"
        "        if mark < 0:\n            mark = -mark\n"
        "        else:\n            mark = mark % 9\n            seen.append(mark)\n    return seen",
        ["run([3, 10]) == [3, 1]", "run([]) == []", "run([-2, 1])[-1] == 1"],
        "run([-13]) == [13]",
        "            mark = -mark\n            seen.append(mark)",
    ),
    "pattern": (
        "import re\nCODE = re.compile('[a-z]+$')\ndef run(text):\n    return bool(CODE.findall(text))",
        ["run('ab')", "not run('a1')", "not run('')"],
        "not run('ab\\n')",
        "CODE = re.compile('[a-z]+\\\\Z')",
    ),
    "constant": (
        "class Cart:\n    FREE = 900\n    def is_free(self, cents):\n        return cents > self.FREE\n"
        "run = Cart().is_free",
        ["run(2000)", "not run(20)"],
        "run(150)",
        "    FREE = 90",
    ),
    "decorator": (
        "import functools\n@functools.lru_cache(typed=False)\ndef show(a, b):\n    return repr(b)\n"
        "def run(*numbers):\n    show.cache_clear()\n    return [show(0, each) for each in numbers]",
        ["run(1, 2) == ['1', '2']"],
        "run(1, 1.0) == ['1', '1.0']",
        "@functools.lru_cache(typed=True)",
    ),
}


def suite(*checks):
    return "from app import *\n" + "".join(f"def test_{n}():\n    assert {c}\n" for n, c in enumerate(checks))


@pytest.mark.parametrize("kind", FIXES)
def test_the_edit_that_fixes_it_is_found(project, kind):
    source, green, red, fixed = FIXES[kind]
    (failure,) = project.write(app=source, test_app=suite(*green, red)).report(**QUICK).failures
    assert failure.patch.after == fixed
    assert (failure.suspects[0].file, failure.suspects[0].line) == ("app.py", failure.patch.line)


LOGGING = """\
import logging
def share(total, parts):
    return total // parts
def handle(total, parts):
    try:
        return 200, share(total, parts)
    except Exception:
        logging.exception("failed")
        return 500, None
"""


def test_a_logged_error_is_explained_as_a_crash(project):
    tests = suite("handle(6, 3) == (200, 2)", "handle(6, 0)[0] == 200")
    report = project.write(app=LOGGING, test_app=tests).report()
    (failure,) = report.failures
    assert (failure.error, failure.site, failure.was_caught) == (
        "ZeroDivisionError",
        Place("app.py", 3, "share"),
        True,
    )
    assert failure.explanations[0].fails_when == "parts == 0"
    assert "That error is caught" in markdown(report)


def test_an_error_that_a_passing_test_logs_too_is_no_crash(project):
    tests = suite("handle(6, 0)[0] == 500", "handle(1, 0) == (500, 0)")
    (failure,) = project.write(app=LOGGING, test_app=tests).report(**QUICK).failures
    assert (failure.symptom, failure.was_caught) == ("wrong-value", False)


def test_an_error_that_clicks_runner_keeps_is_a_crash(project):
    source = """\
import click, click.testing
@click.command()
@click.argument("parts", type=int)
def share(parts):
    click.echo(12 // parts)
def run(parts):
    return click.testing.CliRunner().invoke(share, [str(parts)]).exit_code
"""
    (failure,) = (
        project.write(app=source, test_app=suite("run(3) == 0", "run(0) == 0")).report(**QUICK).failures
    )
    assert (failure.error, failure.site.line, failure.was_caught) == ("ZeroDivisionError", 5, True)


def test_an_error_in_a_worker_process_is_placed_where_it_was_raised(project):
    tests = """
        from concurrent.futures import ProcessPoolExecutor
        from app import share

        def test_share():
            with ProcessPoolExecutor(1) as pool:
                assert pool.submit(share, 6, 0).result() == 0
    """
    (failure,) = project.write(app=LOGGING, test_app=tests).report(**QUICK).failures
    assert failure.site == Place("app.py", 3, "share")
    assert (failure.suspects[0].line, failure.diagnosis) == (3, None)


@pytest.mark.parametrize(
    ("call", "diagnosis"),
    [
        (
            "money.rounded(1)",
            Diagnosis("missing-name", "money.rounded", definition=Place("money.py", 1, "round_up")),
        ),
        ("zebra", Diagnosis("missing-name", "zebra")),
        ("money.round_up(1, to=5)", Diagnosis("wrong-call", definition=Place("money.py", 1, "round_up"))),
    ],
)
def test_a_missing_name_or_a_wrong_call_takes_no_experiment(project, call, diagnosis):
    source = f"import money\ndef run():\n    return {call}"
    project.write(money="def round_up(cents):\n    return cents", app=source, test_app=suite("run() == 1"))
    (failure,) = project.report().failures
    assert (failure.diagnosis, failure.effort.experiments) == (diagnosis, 0)
    assert (failure.suspects[0].file, failure.suspects[0].line) == ("app.py", 3)


VAN = """class Van:
    def unload(self):
        return 1
    def stop(self):
        return self._unload()
"""


def test_a_method_that_is_defined_nowhere_takes_no_experiment(project):
    failure = project.write(app=VAN, test_app=suite("Van().stop() == 1")).failure()
    assert failure.diagnosis == Diagnosis(
        "missing-name", "self._unload", definition=Place("app.py", 2, "Van.unload")
    )
    assert failure.effort.experiments == 0


def test_a_method_that_some_objects_get_is_not_called_missing(project):
    source = f"{VAN}    def hire(self):\n        self._unload = self.unload"
    assert project.write(app=source, test_app=suite("Van().stop() == 1")).failure(**QUICK).diagnosis is None


def test_a_text_taken_from_the_test_shows_the_place_and_is_no_patch(project):
    source = "def greet(name):\n    opening = 'Helo there, '\n    return opening + name"
    tests = suite("greet('Bo').endswith('Bo')", "greet('Al') == 'Hello there, Al'")
    failure = project.write(app=source, test_app=tests).failure(**QUICK)
    assert failure.suspects[0].rescue == Trial("replace", "'Helo there, '", "'Hello there, '", "pass")
    assert failure.patch is None


@pytest.mark.parametrize(
    "checks",
    [
        "assert run() == 'at 2 to 4'",
        "text = run()\n    assert text.startswith('at 2')\n    assert text.endswith('to 4')",
    ],
)
def test_an_edit_that_mends_half_of_the_result_shows_the_function(project, checks):
    source = (
        "def span():\n    return 1, 5\ndef run():\n    low, high = span()\n    return f'at {low} to {high}'"
    )
    tests = f"from app import *\ndef test_it():\n    {checks}"
    failure = project.write(app=source, test_app=tests).failure(**QUICK)
    assert (failure.suspects[0].function, failure.suspects[0].rescue) == ("span", None)


def test_a_test_that_runs_no_function_gets_the_constants_that_feed_its_failure(project):
    source = "import re\nWIDTH = 3\nCODE = re.compile('[a-z]+')"
    tests = """
        from shop import codes
        def test_it():
            assert codes.WIDTH == 3
            found = codes.CODE.fullmatch("a1")
            assert found
    """
    project.write({"src/shop/codes.py": source, "tests/test_codes.py": tests})
    failure = project.failure("-o", "pythonpath=src")
    assert [(each.file, each.line) for each in failure.suspects] == [("src/shop/codes.py", 3)]


CODES = """\
import re
CODE = re.compile("[a-z][0-9]")
def run(text):
    found = CODE.match(text)
    return found is not None
"""


def test_the_only_edit_that_a_green_test_accepts_gives_a_confirmed_condition(project):
    project.write(app=CODES, test_app=suite("run('a1') and not run('11')", "not run('a1x')"))
    found = project.explanation().fails_when
    texts = ["a1", "a1 ", "b22", "1", "ab", ""]
    assert agrees(found, "text in ('a1 ', 'b22')", text=texts, CODE=[re.compile("[a-z][0-9]")]), found


def test_an_edit_that_no_green_test_reaches_confirms_nothing(project):
    failure = project.write(app=CODES, test_app=suite("not run('a1x')")).failure()
    assert failure.suspects and not failure.explanations
