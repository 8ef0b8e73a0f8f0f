"""Reports whose code or output is not quite what Python takes or gives, or that need a real script."""

import pytest
from parcels import INIT, block, last_statement, pytest_says

LOOSE = """
    class Round:
        def __init__(self, towns):
            self.towns = towns

        @classmethod
        def of(cls, text):
            return cls(text.split()[2])

        def __repr__(self):
            return f"Round from {self.towns[0]}"

    def docket(**fields):
        return "<docket>" + "".join(f"<{key}>{value}</{key}>" for key, value in fields.items()) + "</docket>"

    def packed(text):
        return f"<parcel for {text} by air/>".encode()

    def is_light(grams):
        return grams < 10

    def lines(text):
        return "<p>" + text.replace(" ", "<br />") + "</p>"

    def merged(one, other):
        return list(one) + list(other)

    def load_plan(towns):
        return {town: iter([]) for town in towns[1:]}

    class Manifest:
        def __init__(self, towns):
            self.towns = towns

        def __repr__(self):
            return "<Manifest\\n\\t" + "\\n\\t".join(self.towns[1:]) + ">"

    def enlist(kind):
        return {"reproducer": "known", "test_made": "known"}[kind.__module__]
"""
LAST_LINES = {
    "PyPy's prompts": (
        block(">>>> stamp(\n....     105)\n'1.5 EUR'"),
        "assert stamp(105) != '1.5 EUR'",
    ),
    "readline's mode": (block("(ins)>>> stamp(105)\n'1.5 EUR'"), "assert stamp(105) != '1.5 EUR'"),
    "dots for an indent": (
        block("for n in [105]:\n....  text = stamp(n)\nprint(text)") + "gives `1.5 EUR`",
        "assert text != '1.5 EUR'",
    ),
    "a test that only prints": (
        block("def test_stamp():\n    print(stamp(105))") + "This should be `1.05 EUR`.",
        "assert stamp(105) == '1.05 EUR'",
    ),
    "a field in the prose, of what the code has made": (
        block("van = Van(3).unload(3)\nvans = [van]") + "`van.load` should be `0`, but is `1`.",
        "assert van.load == 0",
    ),
    "a name that was mistyped": (
        block("cents = 105\nprint(stamp(amount))") + "gives `1.5 EUR`",
        "assert stamp(amount) != '1.5 EUR'",
    ),
    "a letter for a class": (block(">>> R.of('Ulm')\nIndexError: list index out of range"), "R.of('Ulm')"),
    "an alias that is no part of the package's name": (
        block(">>> zq.stamp(105)\n'1.5 EUR'"),
        "assert zq.stamp(105) != '1.5 EUR'",
    ),
    "an error that comes only in showing the value": (
        block(">>> Round([])\nIndexError: list index out of range"),
        "repr(Round([]))",
    ),
    "a class as IPython shows it": (
        block("In [1]: type(merged((1,), (2,)))\nOut[1]: list") + "Expected: `tuple`",
        "assert type(merged((1,), (2,))).__name__ == 'tuple'",
    ),
    "markup in another order": (
        block("print(docket(town='Ulm', code=89))")
        + block("<docket>\n  <code>89</code>\n  <town>Ulm</town>\n</docket>", "xml"),
        "assert docket(town='Ulm', code=89) != '<docket><town>Ulm</town><code>89</code></docket>'",
    ),
    "bytes as Python 2 printed them": (
        block("print(packed('Ulm'))") + block("<parcel for Ulm by air/>") + "The flag should be true.",
        "assert packed('Ulm') != b'<parcel for Ulm by air/>'",
    ),
    "an arrow at one line of the output": (
        block(">>> print(stamp(150), stamp(105), sep='\\n')\n1.50 EUR\n1.5 EUR      <---- here"),
        "assert capsys.readouterr().out.strip() != '1.50 EUR\\n1.5 EUR'",
    ),
    "an aside after the wanted value": (
        block("merged([1], [1])  # I would expect [1] (see above)"),
        "assert merged([1], [1]) == [1]",
    ),
    "a word is not wanted of a yes or no": (
        block(">>> is_light(10)\nFalse") + "The parcel should be `light`.",
        "assert is_light(10)",
    ),
    "a reason is not a wish": (
        block(">>> stamp(105)\n'1.5 EUR'") + "The 1 is there. That is correct, as the price is `1 EUR`.",
        "assert stamp(105) != '1.5 EUR'",
    ),
    "a wanted result that no fix would give": (
        block("print(lines('a b c d'))")
        + f"Expected:{block('<p>a<br>b c<br>d</p>')}Actual:{block('<p>a<br>b<br>c<br>d</p>')}",
        "assert lines('a b c d') != '<p>a<br />b<br />c<br />d</p>'",
    ),
    "results that should match": (
        block("stamp(105)\nstamp(105.0)") + "The second should match the first.",
        "assert stamp(105.0) == first_result",
    ),
    "a traceback in a comment, and more code": (
        block("stamp(1)\n# Traceback (most recent call last):\n# ValueError\nparse('Ulm')"),
        "parse('Ulm')",
    ),
    "a quoted line of the project": (
        "It stops at"
        + block("if code:\n    return int(code)\nValueError: x")
        + "with"
        + block("parse('Ulm,x')"),
        "parse('Ulm,x')",
    ),
    "a cell under its prompt, and a wish with 'actually'": (
        block("In [1]:\nimport parcels\nparcels.sacks(20)\n\nOut[1]: 3")
        + "It should actually be:"
        + block("Out[1]: 2"),
        "assert parcels.sacks(20) == 2",
    ),
    "fields in another order": (
        block(">>> argparse.Namespace(van=sacks(20), bike=1)\nNamespace(bike=1, van=3)"),
        "assert repr(argparse.Namespace(van=sacks(20), bike=1)) != 'Namespace(van=3, bike=1)'",
    ),
    "addresses in the result": (
        block(">>> load_plan(['Ulm', 'Au'])\n{'Au': <list_iterator object at 0x7f0012345678>}"),
        "assert re.sub('<[^<>]* at 0x[^<>]*>', '<>', repr(load_plan(['Ulm', 'Au']))) != \"{'Au': <>}\"",
    ),
    "a repr that was pasted with other white space": (
        block("Manifest(['Ulm', 'Au'])")
        + f"Expected:{block('<Manifest Ulm Au>')}Actual:{block('<Manifest Au>')}",
        "assert ''.join(repr(Manifest(['Ulm', 'Au'])).split()) == ''.join('<Manifest Ulm Au>'.split())",
    ),
    "a wrong result here, for an error elsewhere": (
        block('>>> sacks(20)\nTraceback (most recent call last):\n  File "a.py", line 1, in f\nTypeError: no')
        + "Without the extension I got:"
        + block(">>> sacks(20)\n3"),
        "assert sacks(20) != 3",
    ),
    "a link to a line is no value": (
        "It should look like this:\nhttps://example.org/blob/parcels.py#L4\n"
        + block(">>> stamp(105)\n'1.5 EUR'"),
        "assert stamp(105) != '1.5 EUR'",
    ),
    "an example that is called right afterwards": (
        block(">>> stamp(150)\n'1.50 EUR'") + "That's OK.\n" + block(">>> stamp(105)\n'1.5 EUR'"),
        "assert stamp(105) != '1.5 EUR'",
    ),
    "'is not' before a block is no wish": (
        "This one is not:" + block("$ parcels count - <<< Ulm,89\n1"),
        "assert capsys.readouterr().out.strip() != '1'",
    ),
    "a block that is nothing like a result": (
        block("print(stamp(105))") + "A digit is lost. My folder:" + block("shop/\n  billing.py"),
        "assert stamp(105) != '1.5 EUR'",
    ),
}


@pytest.fixture(autouse=True)
def loose(project):
    project.write({"parcels/__init__.py": INIT + LOOSE})


@pytest.mark.parametrize("form", LAST_LINES)
def test_the_check(make, form):
    body, check = LAST_LINES[form]
    assert last_statement(make(body)) == check


def test_a_name_for_a_path_gets_a_file(make):
    made = make("Run `read(path_to_towns)` on" + block("Ulm,89", "csv") + "I get" + block("{'Ulm': 89}"))
    assert "Path('example.csv').write_text('Ulm,89\\n'" in made.test_module
    assert "path_to_towns = 'example.csv'" in made.test_module


def test_a_call_with_dots_for_arguments_is_not_run(make):
    assert make("`parcels.stamp(...)` raises a TypeError for some.").test_module is None


def test_a_call_that_raises_already_stays_out_of_the_wanted_error(make, project):
    script = block("found = parse('Ulm,-1')\nprint(found)\nfound = parse('Ulm')\nprint(found)")
    made = make(script + "I expected `ValueError` both times, but I get `{'Ulm': -1}`.")
    assert "DID NOT RAISE" in pytest_says(project, made)


def test_tests_that_only_print_and_are_called(make):
    script = "def test_a():\n    print(stamp(150))\ndef test_b():\n    print(stamp(105))\ntest_a()\ntest_b()"
    assert (
        "== '1.05 EUR'" in make(block(script) + "The last should be `1.05 EUR`, not `1.5 EUR`.").test_module
    )


def test_the_crash_of_a_made_up_object_is_not_the_bug(make, project):
    project.write(
        {"parcels/base.py": "class Carrier:\n    def ship(self, it):\n        raise NotImplementedError"}
    )
    made = make("This gives an error:" + block("dhl.ship(stamp(105))"))
    assert (made.test_module, made.lacking) == (None, ("no-name", "dhl"))


def test_a_wrong_call_is_not_the_bug(make):
    assert make("There is an error in the price:" + block("stamp(105, exact=True)")).test_module is None


def test_a_project_that_adds_to_another_package(make, project):
    project.write({"parcels/__init__.py": "import string\nstring.first = lambda text: text[0]"})
    made = make("It crashes:" + block("import string\nimport parcels\nstring.first('')"))
    assert "IndexError" in pytest_says(project, made)


def test_an_error_that_needs_a_real_script(make, project):
    script = block("import parcels\n\nclass Box: ...\n\nparcels.enlist(Box)", "python")
    assert "KeyError: '__main__'" in pytest_says(project, make(script + block("KeyError: '__main__'")))


def test_a_report_with_several_modules(make, project):
    main = block("# main.py\nimport sys\nfrom shop.towns import load\nload(sys.argv[1])", "python")
    towns = block("# towns.py\nimport parcels\n\ndef load(text):\n    parcels.parse(text)", "python")
    error = "ValueError: not enough values to unpack (expected 2, got 1)"
    made = make(main + towns + block(f"$ python main.py Ulm\n{error}"))
    assert ("file", "shop/towns.py") in made.assumed
    assert error in pytest_says(project, made)
