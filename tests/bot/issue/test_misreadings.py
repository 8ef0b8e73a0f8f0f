"""Reports in which the nearest reading gives a test that is weaker than what they ask for, or wrong."""

import pytest
from parcels import INIT, block, last_statement, pytest_says

from whyred.bot.issue import matching, reproducer
from whyred.bot.issue.rehearsal import Outcome

MORE = """
    def stops(towns):
        return [{"town": each} for each in sorted(towns, reverse=True)]

    def strip(text):
        return text.strip("<>!").split()[-1]

    def loads(text):
        return [Van(len(each)) for each in text.split()[1:]]

    def ship(parcel, express=False):
        if express:
            raise ValueError("no courier has been booked")
        return 1

    def due(text):
        import datetime
        return datetime.date.today().replace(month=5, day=15)

    def depot():
        import os, time
        return os.environ.get("DEPOT", "none").lower() + time.strftime(" %H", time.localtime(0))

    def route(plan):
        return plan["the town of departure"] if plan.keys() else None

    class Refusal(Exception):
        pass

    def refuse():
        error = Refusal("something went wrong")
        error.reasons = [Refusal("the parcel is too heavy for this van"), Refusal("no stamp")]
        raise error

    class Shelf:
        def __init__(self):
            self.towns, self.seen = [], None

        def count(self):
            self.seen = self.seen or [f"{len(self.towns)} towns here"]
            return self.seen

        def load(self, path):
            with open(path) as file:
                self.towns = file.read().split()

        def label(self):
            return "to " + "-".join(self.towns)
"""
LAST_LINES = {
    "a list of dicts in another order": (
        block("print(stops(['Ulm', 'Aue']))")
        + "prints"
        + block("[{'town': 'Ulm'}, {'town': 'Aue'}]")
        + "It should print"
        + block("[{'town': 'Aue'}, {'town': 'Ulm'}]"),
        "assert stops(['Ulm', 'Aue']) == [{'town': 'Aue'}, {'town': 'Ulm'}]",
    ),
    "'actually' within a wish": (
        block("print(stamp(105))") + "I would expect the code to actually print:" + block("1.05 EUR"),
        "assert stamp(105) == '1.05 EUR'",
    ),
    "backticks in an indented block": (
        "This fails:\n\n    `stamp(105)`\n\nThe expected result:\n\n    `'1.05 EUR'`\n",
        "assert stamp(105) == '1.05 EUR'",
    ),
    "a description of two values": (
        block("van = Van(3).unload(3)\nprint(van, van.load)  # expected Van(load=0) and 0")
        + block("Van(load=1) 1"),
        "assert capsys.readouterr().out.strip() != 'Van(load=1) 1'",
    ),
    "'error' for a wrong result": (
        "Rounding error" + block("print(stamp(105))") + "The cents should not be shortened.",
        "assert stamp(105) != '1.5 EUR'",
    ),
    "what an earlier version gave": (
        "Up to 2.6.0 this went correctly:"
        + block("print(stamp(105))\n# Output: '1.05 EUR'")
        + "Starting from version 2.7.0, it is incorrect:"
        + block("print(stamp(105))\n# Output: '1.5 EUR'"),
        "assert stamp(105) == '1.05 EUR'",
    ),
    "a short result of the main function": (
        'Input:\n\n`<!DOC html>`\n\nExpected output: `""`\n\nOutput: `html`',
        "assert strip('<!DOC html>') == ''",
    ),
    "an input that is only said to be misread": (
        "This is parsed incorrectly:" + block("Ulm Aue"),
        "assert repr(loads('Ulm Aue')) != '[Van(load=3)]'",
    ),
    "a wanted line with the label that is printed": (
        block(">>> print('due ', sacks(10))\ndue  2") + "I'd expect the output to be `due [1]`.",
        "assert sacks(10) == [1]",
    ),
    "the last of many lines, after versions": (
        block(
            "import sys\nprint(sys.version)\n"
            + "print(sacks(1))\nprint(stamp(150))\n" * 2
            + "print(sacks(10))"
        )
        + "Output:"
        + block("3.9.2 (default)\n[GCC 10.2.0]\n1\n1.50 EUR\n1\n1.50 EUR\n2")
        + "The last one is wrong.",
        "assert sacks(10) != 2",
    ),
    "Python 2's print in a one-liner": (
        block('$ python -c "import parcels; print [parcels.sacks(n) for n in (10, 20)]"\n[2, 3]'),
        "assert [parcels.sacks(n) for n in (10, 20)] != [2, 3]",
    ),
    "JSON for a function that takes a dict": (
        "`route` fails on this with `KeyError: 'the town of departure'`:" + block('{"to": "Ulm"}', "json"),
        "route({'to': 'Ulm'})",
    ),
    "a backtick left at the end": (
        block("cents = 105\nstamp(cents)`") + "gives `1.5 EUR`",
        "assert stamp(cents) != '1.5 EUR'",
    ),
    "a label under a heading": (
        block("stamp(105)") + "result: 1.5 EUR\n\n**Expected behavior**\nresult : 1.05 EUR",
        "assert stamp(105) == '1.05 EUR'",
    ),
    "a sentence that has the call, and a part of its input in another": (
        "strip('Bad Aue') should be 'Bad Aue'"
        + block(">>> strip('Aue')\n'Aue'\n>>> strip('Bad Aue')\n'Aue'\n>>> 'Bad Aue'.strip()\n'Bad Aue'"),
        "assert strip('Bad Aue') == 'Bad Aue'",
    ),
    "a date that falls back on today's": (
        block(">>> due('may15,2011')\ndatetime.date(2012, 5, 15)"),
        "assert '2011' in str(due('may15,2011'))",
    ),
    "output under a block, with its module": (
        block(
            "try:\n    refuse()\nexcept Refusal as e:\n    print(e.reasons)\n"
            "[parcels.Refusal('the parcel is too heavy for this van'),\n parcels.Refusal('no stamp')]"
        ),
        "assert capsys.readouterr().out.strip() != "
        "\"[Refusal('the parcel is too heavy for this van'), Refusal('no stamp')]\"",
    ),
}


@pytest.fixture(autouse=True)
def more(project):
    project.write({"parcels/__init__.py": INIT + MORE, "README.md": "Call `strip(text)`."})


@pytest.mark.parametrize("form", LAST_LINES)
def test_the_check(make, form):
    body, check = LAST_LINES[form]
    assert last_statement(make(body)) == check


@pytest.mark.quick
@pytest.mark.parametrize(
    ("text", "result", "is_it"),
    [
        ("{'a': 1, 'b': {3, 2}}", "{'b': {2, 3}, 'a': 1}", True),
        ("Van(load=1, seats=2)", "Van(seats=2, load=1)", True),
        ("<Van load=1 seats={2}>", "<Van seats={2} load=1>", True),
        ("{'a': 1, 'b': 2}", "{'a': 2, 'b': 1}", False),
        ("{'a': [1, 2]}", "{'a': [2, 1]}", False),
        ("Van(load=1, seats=2)", "Van(load=2, seats=1)", False),
    ],
)
def test_only_an_order_that_is_by_chance_may_differ(text, result, is_it):
    assert matching.is_roughly(text, Outcome(0, "f()", repr=result, text=result)) == is_it


def test_a_call_that_is_repeated_after_a_change_is_checked_again(make, project):
    script = "shelf = Shelf()\nprint(shelf.count())\nshelf.towns.append('Ulm')\nprint(shelf.count())"
    made = make(block(script) + "gives" + block("['0 towns here']\n['0 towns here']"))
    assert "1 failed" in pytest_says(project, made)
    project.write({"parcels/__init__.py": INIT + MORE.replace("self.seen or ", "")})
    assert "1 passed" in pytest_says(project, made)


def test_a_file_that_is_read_first_is_not_left_out(make, project):
    script = block("shelf = Shelf()\nshelf.load('towns.txt')\nprint(shelf.label())", "python")
    made = make(block("Ulm Aue") + script + "Expected:" + block("to Ulm, Aue") + "Got:" + block("to Ulm-Aue"))
    assert "assert 'to Ulm-Aue' == 'to Ulm, Aue'" in pytest_says(project, made)


def test_any_value_will_do_for_a_name_if_the_reported_error_comes(make, project):
    made = make(block("ship(my_parcel, express=True)") + "raises `ValueError: no courier has been booked`")
    assert ("import", "my_parcel = 'a'") in made.assumed
    assert "ValueError: no courier has been booked" in pytest_says(project, made)


def test_no_value_is_made_up_for_another_error(make):
    made = make(block("ship(my_parcel, express=True)") + "raises `ValueError: the parcel is too heavy`")
    assert (made.test_module, made.lacking) == (None, ("no-name", "my_parcel"))


def test_a_function_that_the_code_gives_a_text_gets_no_other(make, project):
    project.write({"pyproject.toml": ""})
    frames = 'File "/lib/parcels/__init__.py", line 9, in parse'
    error = block(f"Traceback (most recent call last):\n  {frames}\nValueError: the town is unknown")
    assert make(block("depot.parse('Ulm,89')") + error + "On `linux 6.1`").test_module is None


@pytest.mark.parametrize(("country", "call"), [("dk", "parcels.dk.validate"), ("some", None)])
def test_of_many_namesakes_only_the_one_in_a_named_module_is_tried(make, project, country, call):
    message = "this is not the code of any known post office"
    source = f"def validate(code):\n    if len(code) > 3:\n        raise ValueError({message!r})"
    project.write({f"parcels/{each}.py": source for each in ("at", "be", "ch", "dk")})
    made = make(f"For {country} towns, `validate` refuses `1050 K` with `{message}`.")
    assert dict(made.assumed).get("call") == call


def test_a_module_that_another_imports_is_not_the_main_one(make, project):
    main = "`main.py`:" + block("import parcels\nif parcels:\n    import towns\ntowns.load('Ulm')", "python")
    towns = "`towns.py`:" + block("import parcels\n\ndef load(text):\n    parcels.parse(text)", "python")
    error = "ValueError: not enough values to unpack (expected 2, got 1)"
    assert error in pytest_says(project, make(main + towns + block(error)))


def test_a_complaint_about_a_message_asks_for_another_message(make, project):
    made = make("The error message is misleading:" + block(">>> refuse()\nRefusal: something went wrong"))
    assert made.lacking == ("no-wanted", "something went wrong")
    assert "1 failed" in pytest_says(project, made)
    project.write({"parcels/__init__.py": INIT + MORE.replace("something went wrong", "too heavy")})
    assert "1 passed" in pytest_says(project, made)


def test_quoted_lines_of_a_method_are_not_run():
    quoted = block("    if not self.towns:\n        self.seen = list(self.towns)")
    found = reproducer.find(block("import parcels\nparcels.Shelf().count()") + "It hangs here:" + quoted)
    assert found.script.strip() == "import parcels\nparcels.Shelf().count()"


def test_another_crash_after_a_step_that_failed_is_not_the_bug(make):
    script = "import io\nfile = io.BytesIO()\nfile.write('Ulm')\nstrip(file.getvalue().decode())"
    assert make(block(script + "\n# KeyError: 'Ulm'") + "It crashes.").test_module is None


def test_a_guess_with_another_error_than_the_shown_one_does_not_count(make):
    made = make("With `strip`, the text `<!>` crashes:" + block("TypeError: meth() takes 2 arguments"))
    assert made.test_module is None


def test_what_runs_on_import_is_outside_the_test(make):
    module = make(block("from parcels import stamp\nassert stamp(105) == '1.05 EUR'")).test_module
    assert module.startswith("from parcels import stamp\n\ndef test_reproducer():")


def test_an_import_whose_name_is_set_again_stays_within(make, project):
    made = make(block("from parcels import stamp\nstamp = stamp(105)\nassert stamp == '1.05 EUR'"))
    assert "assert '1.5 EUR' == '1.05 EUR'" in pytest_says(project, made)


def test_output_is_read_from_a_stream_that_was_kept_on_import(make, project):
    project.write(
        {"parcels/__init__.py": "import sys\ndef tell(n, to=sys.stdout):\n    print(n, 'parcels', file=to)"}
    )
    made = make(block(">>> from parcels import tell\n>>> tell(1)\n1 parcels"))
    assert "1 failed" in pytest_says(project, made)


@pytest.mark.parametrize(
    "session",
    [
        block("export DEPOT=ULM;\nexport TZ=UTC-3\npython3 example.py", "bash"),
        block("$ DEPOT=ULM TZ=UTC-3 PYTHONPATH=src python example.py"),
        "Run `DEPOT=ULM TZ=UTC-3 ./example.py`.\n",
    ],
)
def test_the_sessions_variables_are_set(make, project, session):
    made = make(block("print(depot())", "python") + session + "It should print `ULM 03`.")
    assert [name for kind, name in made.assumed if kind == "variable"] == ["DEPOT=ULM", "TZ=UTC-3"]
    assert "assert 'ulm 03' == 'ULM 03'" in pytest_says(project, made)
