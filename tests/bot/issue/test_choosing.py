"""Which result a test is about, and what it is compared with."""

import ast
import sys

import pytest
from parcels import INIT, block

from whyred.bot.issue import reproducer
from whyred.bot.issue.making import Maker
from whyred.bot.issue.rehearsal import Rehearsal
from whyred.engine.lab.local import LocalLauncher

TOOLS = """
    import datetime, sys

    def due(days):
        return datetime.datetime(2020, 1, 1 + days // 2)

    def save(path, cents):
        with open(path, "w") as file:
            file.write(f"price = {cents // 100}.{cents % 100}\\n")

    def shout(text):
        return text.upper().replace("&", "&AMP;")

    def link(path):
        return path.replace("/n", "%2Fn")

    def run():
        print("sending", len(sys.argv[1:]) + 1, "parcels")
        sys.exit(0)

    def hex(number):
        return f"#{number:x}"

    class Refused(Exception):
        pass

    def refuse():
        raise Refused("no", "no")

    def weigh_in(grams):
        import logging
        logging.getLogger("parcels").warning("the scale of %s was not set to zero first", id(grams))
        return grams

    def count_lines(function):
        import inspect
        return len(inspect.getsource(function))

    _MARKS = str.maketrans("ab", "b.")

    def is_code(text):
        return text.isalnum()

    class Label:
        def __init__(self, text):
            self._words = text.split()

        @property
        def code(self):
            return self._words[len(self._words[0]) // 3]

    class Scale:
        def in_kilos(self, grams):
            return grams // 1000

        def __call__(self, grams):
            return f"{grams // 1000} kg"
"""
PIN = "assert stamp(105) != '1.5 EUR'"
BOTH = ">>> stamp(150)\n'1.50 EUR'\n>>> stamp(105)\n'1.5 EUR'"
LAST_LINES = {
    "instead of an error": (
        "`sacks(-5)` gives 0 instead of an error.",
        "with pytest.raises(Exception):\n    sacks(-5)",
    ),
    "a field of an error that is meant": (
        block("try:\n    refuse()\nexcept Refused as e:\n    print(e.args)") + block("('no', 'no')"),
        "assert capsys.readouterr().out.strip() != \"('no', 'no')\"",
    ),
    "a bracket that was lost": (
        block(">>> str(stamp(105)\n'1.5 EUR'"),
        "assert str(stamp(105)) != '1.5 EUR'",
    ),
    "a call in the prose on a name that is set": (
        "cents = 105\n\nstamp(cents) gives `1.5 EUR`",
        "assert stamp(cents) != '1.5 EUR'",
    ),
    "a built-in's name": (block(">>> hex(10)\n'#a'") + "I expect `'#0a'`", "assert hex(10) == '#0a'"),
    "only the error's message": (
        "`Ulm,x9` gets `invalid literal for int() with base 10: 'x9'`",
        "parse('Ulm,x9')",
    ),
    "a count is not the wanted text": (
        block("print(stamp(105), stamp(150), sep='\\n')")
        + block("1.5 EUR\n1.50 EUR")
        + "I get 2 lines instead of one.",
        "assert capsys.readouterr().out.strip() != '1.5 EUR\\n1.50 EUR'",
    ),
    "output written as a comment": (
        "It worked in 1.0:" + block(">>> print(stamp(105))\n# outputs: 1.05 EUR"),
        "assert stamp(105) == '1.05 EUR'",
    ),
    "output after an arrow on its own line": (
        block("Van(3).unload(3).load\n-> 1"),
        "assert Van(3).unload(3).load != 1",
    ),
    "Python 2 in backticks": ("`print stamp(105)` gives `1.5 EUR`", PIN),
    "an import from the wrong module, over several lines": (
        block("from parcels.__main__ import (\n    stamp,\n)\nstamp(105)") + "`1.5 EUR`",
        PIN,
    ),
    "an import from the wrong module": (
        block("from parcels.__main__ import stamp\nstamp(105)") + "`1.5 EUR`",
        PIN,
    ),
    "another example still goes as it did": (
        "Not what I used to get."
        + block(">>> stamp(105)\n'1.5 EUR'")
        + "This works:"
        + block(">>> stamp(150)\n'1.50 EUR'"),
        PIN,
    ),
    "a loop that prints nothing": (
        block("for town in parse(''):\n    print(town)") + "There is no output.",
        "assert capsys.readouterr().out",
    ),
    "a library that refuses it, for contrast": (
        block("import json, parcels\njson.loads('-')\nn = parcels.sacks(-5)\nprint(n)")
        + "It should cause an error.",
        "with pytest.raises(Exception):\n    n = parcels.sacks(-5)\n    print(n)",
    ),
    "another message": (
        block("parse('a')") + "I would expect the error: `ValueError: comma`",
        "with pytest.raises(ValueError, match='comma'):\n    parse('a')",
    ),
    "a yes from a function that is named": (
        "`is_code` says `True` of `Ulm`. It should be `False`.",
        "assert not is_code('Ulm')",
    ),
    "a parser that works when it is asked": ("The label `Ulm` causes an `IndexError`.", "Label('Ulm').code"),
    "a remark marks the wrong one": (
        block(">>> stamp(105)\n'1.5 EUR'  # wrong\n>>> stamp(150)\n'1.50 EUR'"),
        PIN,
    ),
    "a later block is for contrast": (
        block(">>> stamp(105)\n'1.5 EUR'") + "This one is fine:" + block(">>> stamp(150)\n'1.50 EUR'"),
        PIN,
    ),
    "comments above": (
        block("# good\nprint(stamp(150))\n# bad\nprint(stamp(105))") + block("1.50 EUR\n1.5 EUR"),
        PIN,
    ),
    "an ordinal": (
        block(">>> sacks(20)\n3\n>>> sacks(21)\n3") + "The first ought to be 2.",
        "assert sacks(20) == 2",
    ),
    "the sentence names the input": (
        block(">>> sacks(20)\n3\n>>> sacks(21)\n3") + "For 20 letters I expect 2.",
        "assert sacks(20) == 2",
    ),
    "a wanted value that another call gives": (
        block(BOTH) + "I expect `1.50 EUR` only for 150 cents.",
        "assert any(changed)",
    ),
    "an output with carets under it": (block("print(stamp(105))") + block("1.5 EUR\n  ^"), PIN),
    "a label, and a print for the record": (
        block("print('cents')\nprint(f'price: {stamp(105)}')") + "Expected:" + block("price: 1.05 EUR"),
        "assert stamp(105) == '1.05 EUR'",
    ),
    "the script names what it expects": (
        block("expected = '1.05 EUR'\nprint(stamp(105))\nprint(expected)"),
        "assert stamp(105) == '1.05 EUR'",
    ),
    "a main function": (
        block("def main():\n    print(stamp(150))\n    print(stamp(105))  # should be 1.05 EUR\nmain()"),
        "assert stamp(105) == '1.05 EUR'",
    ),
    "an assignment that is not the last": (
        block("few = sacks(10)  # expected 1\nmany = sacks(95)", "python"),
        "assert few == 1",
    ),
    "output that parses as code": (
        block("Van(2).unload(2)\nVan(load=1)", "python") + "It should be `Van(0)`.",
        "assert Van(2).unload(2) == Van(0)",
    ),
    "an object that is written otherwise than its repr": (
        block("print(repr(due(3)))") + "Expected:" + block("datetime(2020, 1, 4)", "python"),
        "assert repr(due(3)) == repr(datetime(2020, 1, 4))",
    ),
    "only the piece that is to change": (
        block("print(shout('salt & pepper, and all that'))") + "It has `&AMP;` instead of `&amp;`.",
        "assert '&amp;' in shout('salt & pepper, and all that')",
    ),
    "a file that the script writes": (
        block("save('a.txt', 105)") + "I expected this file:" + block("price = 1.05"),
        "assert (tmp_path / 'a.txt').read_text(encoding='utf-8').strip() == 'price = 1.05'",
    ),
    "an input and what is wanted, with no output": (
        "Input:" + block("salt & pepper") + "Expected:" + block("SALT &amp; PEPPER"),
        "assert shout('salt & pepper') == 'SALT &amp; PEPPER'",
    ),
    "an input under a name that is never set": (
        block("print(shout(menu))") + "on this file:" + block("a & b") + "gives" + block("A &AMP; B"),
        "assert shout(menu) != 'A &AMP; B'",
    ),
    "a name from the README": (
        "`weigh(1500)` gives `1 kg` instead of `1.5 kg`",
        "assert weigh(1500) == '1.5 kg'",
    ),
    "another error in place of this one": (
        "`zone(timedelta(9))` raises IndexError instead of a ValueError.",
        "with pytest.raises(ValueError):\n    zone(timedelta(9))",
    ),
    "the call that should raise is not the last": (
        block("count = sacks(-5)\nprint(count)") + "This should raise an error.",
        "with pytest.raises(Exception):\n    count = sacks(-5)\n    print(count)",
    ),
    "a package that is only there for comparison": (
        block(">>> stamp(105)\n'1.5 EUR'  # wrong\n>>> import left_pad\n>>> left_pad.pad(5)\n'05'"),
        PIN,
    ),
    "an error of its own class that is caught": (
        block("try:\n    parse('a')\nexcept ValueError as e:\n    print(e)"),
        "parse('a')",
    ),
    "the line after a block calls it wrong": (
        block(">>> stamp(105)\n'1.5 EUR'")
        + "That is wrong, as this shows:"
        + block(">>> stamp(150)\n'1.50 EUR'"),
        PIN,
    ),
    "a wish before a transcript": (
        "I would expect the cents to be padded:" + block(">>> stamp(105)\n'1.5 EUR'"),
        PIN,
    ),
    "the same call under an Expected heading": (
        block("print(stamp(105))\n# 1.5 EUR") + "## Expected" + block("print(stamp(105))\n# 1.05 EUR"),
        "assert stamp(105) == '1.05 EUR'",
    ),
    "comments at the end": (
        block("print(stamp(105))\n\n# output: 1.5 EUR\n# desired output: 1.05 EUR"),
        "assert stamp(105) == '1.05 EUR'",
    ),
    "a label takes only its own value": (
        block("stamp(105)", "py") + "expected: '1.05 EUR'\noutput: '1.5 EUR'",
        "assert stamp(105) == '1.05 EUR'",
    ),
    "the script's own assertion, in a class that names itself": (
        block("class Link:\n    next: Link\nprint(sacks(10))\nassert sacks(10) == 1") + "It should be True.",
        "assert sacks(10) == 1",
    ),
    "another error in a transcript of what is wanted": (
        block(">>> parse('a')\nValueError: not enough")
        + "Expected:"
        + block(">>> parse('a')\nKeyError: 'a'"),
        "with pytest.raises(KeyError):\n    parse('a')",
    ),
    "the last result of a session": (
        block(">>> Van(2).unload(2)\nVan(load=1)\n>>> _.load  # should be 0\n1"),
        "assert _.load == 0",
    ),
    "the only text in a list, with other white space": (
        block("print([shout('salt &\\n  pepper')])") + "I get `SALT &AMP; PEPPER`, not `SALT &amp; PEPPER`.",
        "assert ''.join([shout('salt &\\n  pepper')][0].split()) == ''.join('SALT &amp; PEPPER'.split())",
    ),
    "a word is not wanted of an object": (
        block(">>> Van(2).unload(2)\nVan(load=1)") + "I expected `load=0`.",
        "assert repr(Van(2).unload(2)) != 'Van(load=1)'",
    ),
    "a call that is said to differ from a value": (
        "`stamp(105)` != `'1.05 EUR'`",
        "assert stamp(105) == '1.05 EUR'",
    ),
    "JSON under a name that is never set": (
        block("print(stamp(order['cents']))", "python")
        + block('{"cents": 105, "paid": true}', "json")
        + "It gives `1.5 EUR` instead of `1.05 EUR`.",
        "assert stamp(order['cents']) == '1.05 EUR'",
    ),
    "the body's value before the title's": (
        "Title: It should be `1.5 EURO`.\n" + block("print(stamp(105))") + "It should be `1.05 euros`.",
        "assert stamp(105) == '1.05 euros'",
    ),
    "an error that is only printed": (
        block("import parcels\nfor each in [parcels.Van]:\n    print(f'KeyError: {id(each)}')")
        + block("KeyError: 7"),
        "assert 'KeyError' not in capsys.readouterr().out",
    ),
    "a name that a class of the script has too": (
        block(
            "import parcels\nclass Post:\n  class Meta:\n    stamp = 1\n  fee = stamp(105)\nprint(Post.fee)"
        )
        + "It should be `1.05 EUR`.",
        "assert Post.fee == '1.05 EUR'",
    ),
    "a private name": (
        block(">>> 'abc'.translate(_MARKS)\n'b.c'") + "It should be `'bac'`.",
        "assert 'abc'.translate(_MARKS) == 'bac'",
    ),
    "a list of objects under a call": (
        block("list(map(due, [3]))\n[datetime.datetime(2020, 1, 2, 0, 0)]", "python"),
        "assert repr(list(map(due, [3]))) != '[datetime.datetime(2020, 1, 2, 0, 0)]'",
    ),
    "a wish that is put as a question": (
        block("print(stamp(105))") + "Shouldn't this return `1.05 EUR`?",
        "assert stamp(105) == '1.05 EUR'",
    ),
    "an error that is asked for": (
        block("sacks(-5)", "python") + "Shouldn't that raise a ValueError?",
        "with pytest.raises(ValueError):\n    sacks(-5)",
    ),
    "the result whose piece the wish is set against": (
        block("print('a: ' + stamp(115))\nprint('b: ' + stamp(105))")
        + block("a: 1.15 EUR\nb: 1.5 EUR")
        + 'I expect "1.05 EUR", not the "1.5 EUR". "1.15 EUR" is a price.',
        "assert '1.05 EUR' in 'b: ' + stamp(105)",
    ),
    "a slip after the point": (block(">>> stamp(105)\n'1.5 EUR'\n>>> stamp(105).cents\n5"), PIN),
    "the only block, under a name that is never set": (
        block("salt & pepper") + "`shout(menu)` makes a mess of it.",
        "assert shout(menu) != 'SALT &AMP; PEPPER'",
    ),
    "a function whose source is read": (
        block("import parcels\ndef fee():\n    return 1\nprint(parcels.count_lines(fee))")
        + "It should be 2.",
        "assert parcels.count_lines(fee) == 2",
    ),
    "what another package would have given": (
        block("import left_pad\nprint(stamp(9105))\nprint(left_pad.pad(5))") + block("91.5 EUR\n05"),
        "assert stamp(9105) != '91.5 EUR'",
    ),
    "a result that comes without an error": (
        block("print(stamp(105))") + "It returns without error, but the cents are off.",
        PIN,
    ),
    "an error that is expected by name": (
        block("sacks(-5)", "python") + "I am expecting the ValueError here.",
        "with pytest.raises(ValueError):\n    sacks(-5)",
    ),
    "a keyword is no result": (
        block("print(stamp(105))")
        + "prints"
        + block("1.5 EUR")
        + "We should call it with pad=True to mend that.",
        PIN,
    ),
    "a wanted value under a comment": (
        block("print(parse('Ulm,089'))") + "Expected:" + block("# with 1.2\n{'Ulm': '089'}"),
        "assert parse('Ulm,089') == {'Ulm': '089'}",
    ),
    "a wish in the text of a link": (
        "`sacks(20)` is 3 while [it should be 2](https://example.org/7).",
        "assert sacks(20) == 2",
    ),
    "an output that parses as settings": (
        block("print(shout('[x]\\nk = 1'))") + "result" + block("[X]\nK = 1"),
        "assert shout('[x]\\nk = 1') != '[X]\\nK = 1'",
    ),
    "a part that is stressed": (
        ">>> stamp(105)\n'1.**5** EUR'\n\nExpected:\n\n>>> stamp(105)\n'1.**05** EUR'",
        "assert stamp(105) == '1.05 EUR'",
    ),
    "a result that is laid out for the eye": (
        block("print(shout('a=b&c'))")
        + "gives"
        + block("A = B\n&AMP; C")
        + "Expected:"
        + block("A = B\n& C"),
        "assert ''.join(shout('a=b&c').split()) == ''.join('A = B\\n& C'.split())",
    ),
    "a file with two dots": (
        "`a.towns.csv`:"
        + block("Au,012")
        + "`b.csv`:"
        + block("Ulm,89")
        + block("print(read('a.towns.csv'))")
        + "It should be `{'Au': '012'}`.",
        "assert read('a.towns.csv') == {'Au': '012'}",
    ),
    "a text with a line like a magic": (
        block("text = '''\n%import a\n'''\nprint(text.count('%') + sacks(20))") + "It should be 3.",
        "assert text.count('%') + sacks(20) == 3",
    ),
    "None in place of a text": (
        block("print(stamp(0))  # should be None"),
        "assert str(stamp(0)) == 'None'",
    ),
    "prompts that are aligned": ("In   [9]: stamp(105)\nOut  [9]: '1.5 EUR'", PIN),
    "a cell without its first line": (block("  ...: cents = 1\n  ...: stamp(105)\n'1.5 EUR'"), PIN),
    "a script in a quotation": ("> cents=[105]\n> print(stamp(105))\n\ngives `1.5 EUR`", PIN),
    "a method that is called bare": (block(">>> in_kilos(1500)\n1"), "assert in_kilos(1500) != 1"),
    "a template that speaks of errors": (
        "### What happened, with any error messages\n" + block("print(stamp(105))") + "The cents are off.",
        PIN,
    ),
    "an aside before the output": (
        block("print(stamp(105))") + "It gives (and I expected a zero in there):" + block("1.5 EUR"),
        PIN,
    ),
    "a year": (block("print(due(3))  # should be 2021"), "assert '2021' in str(due(3))"),
    "a function that is only named like a test": (
        block("def test_it(text):\n    parse(text)\ntest_it('a')"),
        "test_it('a')",
    ),
    "an object at some address after the point": (
        block("print(stamp(105))\nprint(Scale())") + "The cents are off.",
        PIN,
    ),
    "a file that is not introduced": (block("Au, Ost,12") + block("read('a.csv')"), "read('a.csv')"),
    "a wanted text that is nothing like the result": (
        block(">>> stamp(0)\n'0.0 EUR'") + "This is supposed to return `free-of-charge` instead.",
        "assert stamp(0) == 'free-of-charge'",
    ),
    "an output of collections that is not introduced": (
        block("print([Van(2).unload(2)])\nprint([sacks(10), 0])  # fine") + block("[Van(load=1)]\n[2, 0]"),
        "assert str([Van(2).unload(2)]) != '[Van(load=1)]'",
    ),
    "the standard library gives something else today": (
        block(">>> stamp(105)\n'1.5 EUR'\n>>> import os\n>>> os.path.basename('/a/b')\n'c'"),
        PIN,
    ),
    "an input that is only there for contrast": (
        '"salt pepper" is turned correctly into "SALT PEPPER", '
        'but "salt & pepper" gives "SALT &AMP; PEPPER" instead of "SALT &amp; PEPPER".',
        "assert shout('salt & pepper') == 'SALT &amp; PEPPER'",
    ),
    "a number at the end of an address": (
        block("page = link('/a/n=707')\n# Actual: /a%2Fn=707\n# Expected: /a/n=707", "py"),
        "assert page == '/a/n=707'",
    ),
    "a block of Python 2": (block("print stamp(105)", "python2") + "It prints `1.5 EUR`.", PIN),
    "prompts that became marks of quotation": (
        "> > > import parcels\n> > > n = parcels.sacks(20)\n> > > n\n\nExpected:\n2\n\nActual:\n3",
        "assert n == 2",
    ),
    "a result that is no longer the reported one": (
        block(">>> stamp(150)\n'1.50 EUR'\n>>> stamp(275)\n'2.7 EUR'"),
        "assert not stamp(275) == '2.7 EUR'",
    ),
    "a result that is only described": (block("print(stamp(105))") + "The cents lack a digit.", PIN),
    "instead of raising": (
        block("sacks(-5)") + "It gives 0 instead of raising `ValueError`.",
        "with pytest.raises(ValueError):\n    sacks(-5)",
    ),
    "JSON with other spacing": (
        block("import json\nprint(json.dumps(parse('Ulm,089')))") + "Expected:" + block('{"Ulm":"089"}'),
        "assert json.loads(json.dumps(parse('Ulm,089'))) == {'Ulm': '089'}",
    ),
    "a wanted value after a list's number": (
        block("sacks(20)") + "## Expected\n1. The result is `2`",
        "assert sacks(20) == 2",
    ),
    "a module that its package does not import": (
        block("import parcels\nparcels.towns.first('')") + "It crashes.",
        "parcels.towns.first('')",
    ),
    "a piece of what a command prints": (
        block("$ cat a.csv\nUlm,89\n$ parcels check a.csv\n/home/me/a.csv  P101 the town is too short"),
        "assert 'P101 the town is too short' not in capsys.readouterr().out",
    ),
    "a command that does nothing": (
        block("$ cat a.csv\nAalen,73\n$ parcels check a.csv") + "The bad code is not reported.",
        "assert capsys.readouterr().out or (tmp_path / 'a.csv').read_text(encoding='utf-8') != 'Aalen,73\\n'",
    ),
}


@pytest.fixture(autouse=True)
def tools(project):
    project.write({"parcels/__init__.py": INIT + TOOLS, "README.md": ">>> weigh = parcels.Scale()\n"})
    project.write({"parcels/towns.py": "def first(text):\n    return text[0]"})


@pytest.mark.parametrize("form", LAST_LINES)
def test_the_check(make, form):
    body, check = LAST_LINES[form]
    last = ast.parse(make(body).test_module).body[-1].body[-1]
    assert ast.unparse(last) == check


def test_no_call_is_guessed_from_a_yes_or_no(make, project):
    project.write(checks="def is_word(text):\n    return text.isalpha()")
    assert make("For `Ulm` I get `True`, and it should be `False`.").lacking.kind == "no-script"


def test_no_input_is_guessed_with_which_an_earlier_call_goes_otherwise(make, project):
    project.write(
        {"parcels/__init__.py": "def at(key, data):\n    return data[key] if data == [*data] else None"}
    )
    calls = block(">>> at(0, rows)\n'north'\n>>> at(1, rows) is None\nTrue")
    made = make("With these rows:" + block("- north\n- south", "yaml") + calls)
    assert (made.test_module, made.lacking) == (None, ("no-name", "rows"))


def test_a_script_sets_up_logging_though_pytest_has(make):
    made = make(block("import logging, parcels\nlogging.basicConfig(level=10)\nparcels.parse('a')"))
    assert "logging.basicConfig(level=10, force=True)" in made.test_module


def test_a_call_that_does_not_fit_is_not_the_bug(make):
    assert make(block("import parcels\nparcels.stamp()") + "It gives `1.5 EUR`.").lacking.kind == "no-script"


def test_a_command_is_guessed_for_a_tool_that_rewrites_its_input(make, project):
    rewriting = (
        "import pathlib, sys\ndef main():\n    (p := pathlib.Path(sys.argv[1])).write_text(p.read_text()[4:])"
    )
    project.write({"parcels/__main__.py": rewriting})
    made = make("Before:" + block("# a\nimport os", "py") + "After:" + block("import os", "py"))
    assert ("command", "parcels example.py") in made.assumed and made.lacking == ("no-wanted", "import os")


def test_a_formatter_gets_the_options_that_are_named(make, project):
    formatter = """
        import pathlib, sys
        def main():
            if sys.argv[1:3] == ["--tabs", "--in-place"]:
                (path := pathlib.Path(sys.argv[3])).write_text(path.read_text().replace("  ", "\\t"))
    """
    project.write(
        {
            "parcels/__main__.py": formatter,
            "parcels/__init__.py": "def flat(text):\n    return ''.join(text.split())",
        }
    )
    made = make(
        "With `--tabs`, this:"
        + block("towns:\n  Ulm: 89", "yaml")
        + "gives"
        + block("towns:\n\tUlm: 89", "yaml")
    )
    assert ("command", "parcels --tabs --in-place example.yaml") in made.assumed


def test_a_library_that_reads_the_arguments_and_exits_gets_none_of_pytests(make, project):
    made = make(block("import parcels\nparcels.run()") + "Expected:" + block("sending 0 parcels"))
    project.write(test_made=made.test_module)
    said = project.run(sys.executable, "-m", "pytest", "--tb=line", "test_made.py")
    assert "assert 'sending 1 parcels' == 'sending 0 parcels'" in said


ACTIONS = {
    "files": "open({path!r}, 'w').close()",
    "commands": "import os\nos.system('touch ' + {path!r})",
    "services": "import socket\nsocket.socket(socket.AF_UNIX).bind({path!r})",
}


@pytest.mark.parametrize("kind", ACTIONS)
def test_without_a_sandbox_a_script_acts_only_as_allowed(project, tmp_path_factory, kind):
    path = tmp_path_factory.mktemp("out") / "made"
    action = ACTIONS[kind].format(path=str(path))
    account = reproducer.find(block(f"import parcels\n{action}\nparcels.parse('a')", "python")).account
    launcher = LocalLauncher(project.root, sys.executable)
    made = Maker(account, Rehearsal(launcher, project.root)).make()
    assert (made.test_module, made.lacking, path.exists()) == (None, ("not-allowed", kind), False)
    assert Maker(account, Rehearsal(launcher, project.root, {kind})).make().test_module and path.exists()


def test_so_does_the_reporters_own_test(make, tmp_path):
    (kept := tmp_path / "kept.txt").touch()
    made = make(block(f"import os, parcels\ndef test_it():\n    os.remove({str(kept)!r})", "python"))
    assert made.lacking == ("not-allowed", "files") and kept.exists()


def test_so_does_a_module_that_the_script_writes_and_imports(make, tmp_path):
    (kept := tmp_path / "kept.txt").touch()
    module = f"import os; os.remove({str(kept)!r})"
    script = f"import pathlib, sys, parcels\npathlib.Path('own.py').write_text({module!r})"
    made = make(block(f"{script}\nsys.path.append('.')\nimport own", "python"))
    assert made.lacking == ("not-allowed", "files") and kept.exists()


def test_a_result_that_is_written_out_is_no_call(make):
    assert "repr(Van(load=1))" not in (make("The last van leaves as `Van(load=1)`.").test_module or "")


def test_what_is_logged_is_looked_for_where_pytest_keeps_it(make, project):
    made = make(block("print(weigh_in(5))") + "It logs:" + block("the scale of 1 was not set to zero first"))
    project.write(test_made=made.test_module)
    said = project.run(sys.executable, "-m", "pytest", "--tb=line", "test_made.py")
    assert "assert 'was not set to zero first' not in" in said


def test_an_abridged_object_is_not_run(make):
    assert make("I find:" + block("van = Van(...)")).test_module is None


def test_an_assertion_of_the_wrong_result_is_dropped(make):
    script = (
        "expected = '1.05 EUR'\nresult = stamp(105)\nassert result == '1.5 EUR'\nassert result == expected"
    )
    assert make(block(script)).test_module.count("assert") == 1


def test_a_set_is_rehearsed_in_the_order_of_the_test(make, project, monkeypatch):
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)
    source = "print(*set(shout('a b c d e f g h').split()))"
    made = make(block(source) + "The order is off.")
    monkeypatch.setenv("PYTHONHASHSEED", "0")
    printed = project.run(sys.executable, "-c", f"from parcels import shout; {source}")
    assert made.lacking == ("no-result", printed.strip())


def test_a_tool_may_keep_a_cache(make):
    caching = "import os, parcels\nopen(os.environ['XDG_CACHE_HOME'] + '/parcels', 'w')\nparcels.parse('a')"
    assert make(block(caching)).test_module


def test_a_missing_file_has_the_reports_name(make):
    assert make(block("import os\nread(os.path.abspath('a.csv'))")).lacking == ("no-file", "a.csv")
