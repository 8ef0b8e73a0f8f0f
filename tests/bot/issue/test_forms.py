"""Each form that a report takes gives a test that fails as reported."""

import re
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from parcels import INIT, block

from whyred.bot.issue import inputs, reproducer, values

PRINTS = block("from parcels import stamp\nprint(stamp(105))", "python")
STAMP = "assert stamp(105) == '1.05 EUR'"
TRACEBACK = block(
    'Traceback (most recent call last):\n  File "<stdin>", line 1, in <module>\n'
    '  File "/usr/lib/site-packages/parcels/__init__.py", line 16, in parse\nValueError: too many values'
)
CLASSES = (
    "@dataclass\nclass Box:\n    size: int\n\n"
    "@dataclass\nclass Load:\n    box: 'Box'\n\nfill(Load, {'box': None})"
)
SACKS = "assert sacks(20) == 2"
WRONG_RESULTS = {
    "a table": ("|call|expected|result|\n|--|--|--|\n|`sacks(15)`|2|2|\n|`sacks(20)`|2|3|", SACKS),
    "before and after a change": (
        "Before #12 in v1.1:"
        + block(">>> sacks(20)\n2\n>>> sacks(15)\n2", "python")
        + "After that:"
        + block(">>> sacks(20)\n3\n>>> sacks(15)\n2", "python"),
        SACKS,
    ),
    "a reference that gives what is wanted": (
        block("sacks(20) > 2", "py")
        + "That gives\n> True\n\nUsing"
        + block("abs(-7)", "py")
        + "we get the correct result:\n> 7",
        "assert (sacks(20) > 2) == 7",
    ),
    "a fault that is accepted": (
        block("Van(-1).unload(1) and None", "py") + "`Van` accepts invalid loads.",
        "pytest.raises(Exception)",
    ),
    "a diff": (PRINTS + block("-1.05 EUR\n+1.5 EUR", "diff"), STAMP),
    "two lines under one label": (f"{PRINTS}Actual vs. expected:" + block("1.5 EUR\n1.05 EUR"), STAMP),
    "numbers in words": (block("print(sacks(20))") + "I would expect two, not three.", SACKS),
    "said after the value": ("`sacks(20)` gives 3 where 2 would do.", SACKS),
    "a verb before the value": (f"{PRINTS}It should say 1.05 EUR.", STAMP),
    "HTML": (f"{PRINTS}I get <code>1.5 EUR</code> and hoped for <code>1.05 EUR</code>", STAMP),
    "a label that is printed": (block("print('n:', sacks(20))") + "Got `n: 3`, expected `n: 2`", SACKS),
    "numbered lines": (block("7  import parcels\n8  print(sacks(20))") + "Expected 2, got 3.", SACKS),
    "pytest's listing": (
        block("    def test_a():\n>       assert sacks(20) == 2\nE       assert 3 == 2"),
        SACKS,
    ),
    "a function and its numbers": ("For 20 letters `sacks` returns 3 instead of 2.", SACKS),
    "a script that complains": (block("if sacks(20) != 2:\n    print('BUG')", "py"), "not sacks(20) != 2"),
    "prose": (f"{PRINTS}It says `1.5 EUR`, and that should be `1.05 EUR`.", STAMP),
    "prose, the wanted one first": (f'{PRINTS}"1.05 EUR" would be right, not "1.5 EUR".', STAMP),
    "prose with no cue": (f"{PRINTS}`1.05 EUR` turns into `1.5 EUR`", STAMP),
    "headings": (f"{PRINTS}### Expected{block('1.05 EUR')}### Actual{block('1.5 EUR')}", STAMP),
    "labelled lines": (PRINTS + block("Actual: 1.5 EUR\nExpected: 1.05 EUR"), STAMP),
    "comment": (block("print(stamp(105))  # gives 1.5 EUR instead of 1.05 EUR"), STAMP),
    "comment below": (block("stamp(105)\n# '1.5 EUR'\n# expected: '1.05 EUR'", "py"), STAMP),
    "after a transcript": (block(">>> sacks(20)\n3\n>>> sacks(21)\n3") + "The first ought to be 2.", "== 2"),
    "a transcript of what is wanted": (block(">>> stamp(105)\n'1.05 EUR'") + "I get `'1.5 EUR'`", STAMP),
    "output between the statements": (
        block("print(stamp(150))\n1.50 EUR\nprint(stamp(105))\n1.5 EUR", "python") + "I want `1.05 EUR`.",
        STAMP,
    ),
    "several lines of output": (
        block("print(sacks(5))\nprint(sacks(10))\nprint(sacks(11))") + "Expected:" + block("1\n1\n2"),
        "assert sacks(10) == 1",
    ),
    "a loop's output": (
        block("for n in (5, 10):\n    print(n, sacks(n))") + "Expected:" + block("5 1\n10 1"),
        "assert capsys.readouterr().out.strip() == '5 1\\n10 1'",
    ),
    "a repr": (block(">>> Van(2).unload(2)  # should be Van(load=0)\nVan(load=1)"), "== Van(load=0)"),
    "two results that should agree": (
        block("print(sacks(9))\nprint(sacks(10))") + "These should be the same.",
        "assert sacks(10) == first_result",
    ),
    "a full stop in the quotation": (f'{PRINTS}It says "1.5 EUR." I expected "1.05 EUR." Thanks!', STAMP),
    "code on the fence's line, and an arrow": (
        "```import parcels\nprint(parcels.stamp(105))\n\n--> 1.5 EUR\n```\nExpected `1.05 EUR`",
        "== '1.05 EUR'",
    ),
    "an older version's output": (
        block("In [1]: sacks(10)\nOut[1]: 1\n\nIn [1]: sacks(10)\nOut[1]: 2"),
        "== 1",
    ),
    "a false equality": (block("print(sacks(10) == sacks(9))", "python"), "assert sacks(10) == sacks(9)\n"),
    "Python 2": (block(">>> print stamp(105)\n1.5 EUR") + "Expected: `1.05 EUR`", STAMP),
    "inline": ("`stamp(105)` returns `'1.5 EUR'` rather than `'1.05 EUR'`.", STAMP),
    "a call in prose, with no marks": ("Calling stamp(105) gives '1.5 EUR' but I expect '1.05 EUR'", STAMP),
    "an input and both results, with no code": (
        f"Input:{block('Ulm, 089')}Before: `{{'Ulm': '089'}}`\nAfter: `{{'Ulm': 89}}`",
        "parse('Ulm, 089') == {'Ulm': '089'}",
    ),
    "a part that should not be there": (f"{PRINTS}It should not contain `1.5`.", "'1.5' not in stamp(105)"),
    "a wrong truth value": (block(">>> sacks(10) < 2\nFalse"), "assert sacks(10) < 2\n"),
    "a test method": (
        block("def test_it(self):\n    self.assertEqual(sacks(10), 1)", "python"),
        "unittest.TestCase",
    ),
    "a line of a test method": (block("self.assertEqual(sacks(10), 1)", "python"), "unittest.TestCase"),
    "a slip before the point": (
        block(">>> sacks(ten)\n>>> sacks(10)\n2") + "That should be 1.",
        "assert sacks(10) == 1",
    ),
    "an error that an older version raised": (
        block(">>> sacks(-5)\n0") + "1.0 raises as expected:" + block("ValueError: negative"),
        "raises(ValueError)",
    ),
    "output under a comment": (
        block("import parcels\nprint(parcels.stamp(105))\n## gives\n1.5 EUR", "python")
        + "Expected: `1.05 EUR`",
        "== '1.05 EUR'",
    ),
    "an error, said as a result": (
        block("sacks(-5)", "python") + "The expected outcome would be an error.",
        "raises(Exception)",
    ),
    "a missing error": (
        block("sacks(-5)", "python") + "This should raise a `ValueError`.",
        "raises(ValueError)",
    ),
}
CRASHES = {
    "a call in a traceback": (
        TRACEBACK.replace("<module>", "<module>\n    a = parse('a,1,2')"),
        "ValueError",
        "parse",
    ),
    "a path of the reporter's": (
        block("read('/home/me/a.csv')") + "with" + block("a,1,2"),
        "ValueError",
        "parse",
    ),
    "errors that are collected": (
        block("bad = []\ntry:\n  parse('a')\nexcept Exception as e:\n  bad.append(e)\nprint(bad)"),
        "ValueError",
        "parse",
    ),
    "missing imports": (block("zone(timedelta(days=9))", "python"), "IndexError", "zone"),
    "a module's name": (block("parcels.zone(datetime.timedelta(9))", "python"), "IndexError", "zone"),
    "python -c": (block("$ python3 -c \"import parcels\nparcels.parse('a,1,2')\""), "ValueError", "parse"),
    "shell session": (
        block("$ cat a.csv\nAu, Ost,12\n$ parcels count a.csv", "console"),
        "ValueError",
        "parse",
    ),
    "a pipe to a module": (block("echo 'a,b,1' | python -m parcels count -", "sh"), "ValueError", "parse"),
    "data file": (
        "With `a.csv`:" + block("Au, Ost,12") + "run" + block("read('a.csv')"),
        "ValueError",
        "parse",
    ),
    "caught and printed": (
        block("for text in ['a,1', 'a']:\n  try:\n    parse(text)\n  except Exception as e:\n    print(e)"),
        "ValueError",
        "parse",
    ),
    "the second of two inline calls": ("`parse('a,1')` is fine, unlike `parse('a')`.", "ValueError", "parse"),
    "debugger": (block("import pdb; pdb.set_trace()\nbreakpoint()\nparse('a')"), "ValueError", "parse"),
    "unfenced classes": (f"### Code\n\n{CLASSES}\n\n### Version\n\n1.0", "TypeError", "<dictcomp>|fill"),
    "input and traceback": (f"Input:{block('Au, Ost,12', 'csv')}{TRACEBACK}", "ValueError", "parse"),
    "the reporter's own alias": ("`pc.parse('a')` dies.", "ValueError", "parse"),
    "a function that is never called": (
        block("import parcels\ndef show():\n    parcels.parse('a')", "python") + TRACEBACK,
        "ValueError",
        "parse",
    ),
    "an input in the prose": (
        '`parse` cannot take "Au, Ost,12":' + block("ValueError: x"),
        "ValueError",
        "parse",
    ),
    "a fragment before its script": (
        block("parcels.parse('a')", "python")
        + "In full:"
        + block("import parcels\nparcels.parse('b')", "python"),
        "ValueError",
        "parse",
    ),
    "a traceback as the input": (
        block("text = '''\nTraceback (most recent call last):\n  ...\nKeyError\n'''\nparse(text)", "python"),
        "ValueError",
        "parse",
    ),
    "a script that is run with no prompt": (
        block("import sys, parcels\nparcels.parse(sys.argv[1])", "python") + block("./towns.py Ulm"),
        "ValueError",
        "parse",
    ),
    "a command that the script declares": (
        block("@functools.cache\ndef count_towns():\n    parse(sys.argv[1])", "python")
        + block("$ count-towns Ulm"),
        "ValueError",
        "parse",
    ),
    "a command in the sentence before its output": (
        block("Au, Ost,12") + "When I run `parcels count a.csv`, I see:" + block("It is too many values"),
        "ValueError: too many",
        "parse",
    ),
    "a sentence with a label": (
        "`parse` fails.\nInput text - This is Au, Ost,12\n" + block("ValueError: too many values"),
        "ValueError: too many",
        "parse",
    ),
    "the script's docstring": (block('"""a,b"""\nparse(__doc__)', "python"), "ValueError", "parse"),
    "a tool's input": (
        "`parcels lint a.py` dies on" + block("import os\n\nimport re", "py"),
        "IndexError",
        "<listcomp>|main",
    ),
}


def pytest_says(project, made):
    project.write(test_made=made.test_module)
    return project.run(sys.executable, "-m", "pytest", "test_made.py", "--tb=short")


@pytest.mark.parametrize("form", WRONG_RESULTS)
def test_the_wanted_value(make, project, form):
    body, check = WRONG_RESULTS[form]
    made = make(body)
    assert check in made.test_module and not made.lacking
    assert re.search(r"\nE +(AssertionError|assert|Failed: DID NOT RAISE)", pytest_says(project, made))


@pytest.mark.parametrize("form", CRASHES)
def test_the_crash(make, project, form):
    body, error, function = CRASHES[form]
    assert re.search(rf": in ({function})\n(    .*\n)+E +{error}", pytest_says(project, make(body)))


@pytest.mark.parametrize(
    ("body", "lacking"),
    [
        (block("import parcels\nparcels.stamp(my_price)"), ("no-name", "my_price")),
        (block("import parcels\nparcels.read('towns.csv')"), ("no-file", "towns.csv")),
        (block("import parcels\nparcels.parse(input())"), ("no-script", "")),
        (block("import parcels, left_pad\nparcels.stamp(1)"), ("no-module", "left_pad")),
        ("`parse` takes `Ulm,8 9` badly. Others raise a ValueError as expected.", ("no-script", "")),
        ("The linter dies on" + block("import os\nos.getcwd()", "python"), ("no-script", "")),
        (f"Input:{block('Ulm,89')}{TRACEBACK}", ("no-script", "parcels.parse")),
    ],
    ids=lambda each: each[0] if isinstance(each, tuple) else "",
)
def test_what_is_missing_is_asked_for(make, body, lacking):
    assert make(body).lacking == lacking


@pytest.mark.parametrize(
    "body",
    [
        f"{PRINTS}This prints `1.5 EUR`!",
        block(">>> stamp(105)\n'1.5 EUR'\n>>> stamp(150)\n'1.50 EUR'"),
        block("print(stamp(105), '\\n', stamp(150))\n# 1.5 EUR\n# 1.50 EUR", "python"),
        block("label = stamp(105)", "py") + "Actual:" + block("assert label == '1.5 EUR'", "py"),
    ],
    ids=["one result", "one of two", "in comments", "as an assertion"],
)
def test_with_only_the_wrong_result_any_other_passes(make, project, body):
    made = make(body)
    assert made.lacking.kind == "no-wanted" and "1 failed" in pytest_says(project, made)
    project.write({"parcels/__init__.py": INIT.replace("{rest}", "{rest:02}")})
    assert "1 passed" in pytest_says(project, made)


@pytest.mark.parametrize(
    ("result", "wanted"), [("grams / {}", "0.333"), ("f'{{grams / {}}} ounce'", "0.333 ounces")]
)
def test_a_rounded_number_is_wanted_to_its_digits(make, project, result, wanted):
    project.write(scale=f"def share(grams):\n    return {result.format(7)}")
    made = make(block("from scale import share\nprint(share(1))") + f"It should be {wanted}.")
    assert not made.lacking and "1 failed" in pytest_says(project, made)
    project.write(scale=f"def share(grams):\n    return {result.format('3.0')}")
    assert "1 passed" in pytest_says(project, made)


def test_an_error_in_a_scripts_input_is_not_the_reports():
    script = 'parse("""\nTraceback (most recent call last):\n  ...\nKeyError: 1\n""")'
    assert reproducer.find(block(script, "python") + block("ValueError: x")).reported_errors == (
        "ValueError",
    )


def test_a_value_that_is_shown_and_printed_gives_two_results(make, project):
    project.write(post="class Box:\n    __repr__ = lambda _: 'a box'\n    __str__ = lambda _: 'a bx'")
    made = make(block(">>> from post import Box\n>>> Box()\na box\n>>> print(Box())\na bx"))
    assert "str(Box()) != 'a bx'" in made.test_module


def test_an_address_in_a_text_is_to_go(make, project):
    project.write(post="def label(function):\n    return f'to {object()}'")
    session = "@post.label\ndef town(): pass\n\n>>> print(town)\nto <object object at 0x7f0012345678>"
    assert "assert ' object at 0x' not in town" in make(block(session, "py")).test_module


def test_an_error_elsewhere_does_not_hide_a_silent_fault(make):
    made = make(block("stamp(105)", "py") + "It silently drops a zero. Other tools give an error.")
    assert "assert stamp(105) != '1.5 EUR'" in made.test_module


def test_a_diff_ends_where_the_tool_goes_on():
    account = reproducer.find(block("@@ -1,2 +1,2 @@\n a = 1\n-b = 2\n+b = 3\nfinished in 2 s")).account
    assert [each.text for each in inputs.before_diffs(account)] == ["a = 1\nb = 2"]


def test_a_reported_warning_fails_the_test(make, project):
    project.write(old="import warnings\ndef use():\n    warnings.warn('old', DeprecationWarning)")
    made = make(block("import old\nold.use()", "py") + block("old.py:3: DeprecationWarning: old"))
    assert "E   DeprecationWarning: old" in pytest_says(project, made)


def test_an_empty_input_is_tried_where_the_report_speaks_of_one(make, project):
    project.write(names="def initial(name):\n    return name[0]")
    assert "initial('')" in make("`initial` crashes on an empty string.").test_module


def test_a_guessed_call_changes_nothing(make, project, tmp_path):
    (kept := tmp_path / "kept.txt").write_text("kept")
    project.write(tidy="import os\ndef discard(path):\n    os.remove(path)")
    assert make(f"`discard` crashes on `{kept}`:{block('IndexError: x')}").lacking.kind == "no-script"
    assert kept.read_text() == "kept"


BODIES = [each[0] for each in (*WRONG_RESULTS.values(), *CRASHES.values())]
PIECES = sorted({piece for body in BODIES for piece in re.split(r"(\n|```|\$ )", body)})


@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=40).map("".join))
def test_any_body_is_read_and_its_values_come_from_it(body):
    found = reproducer.find(body).account
    assert all(
        word in body for each in values.in_report(found.pieces) for word in re.findall(r"[a-z]+", each.text)
    )


def test_a_namespace_package_is_the_projects(make, project):
    (project.root / "post").mkdir()
    (project.root / "parcels").rename(project.root / "post/parcels")
    project.write(tool="")
    assert "parse('a')" in make(block("from post.parcels import parse\nparse('a')")).test_module


def test_a_script_does_not_get_pytests_arguments(make, project):
    script = "import argparse, parcels\nargparse.ArgumentParser().parse_args()\nparcels.parse('a')"
    project.write(test_made=make(block(script, "python")).test_module)
    assert "ValueError" in project.run(sys.executable, "-m", "pytest", "--tb=line", "test_made.py")
