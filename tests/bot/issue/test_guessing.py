"""Reports that give an input and no code: which call or command is taken for theirs, and when none is."""

import ast
import sys

import pytest
from parcels import block
from support import Project

SLIPS = """
    import dataclasses

    @dataclasses.dataclass(repr=False)
    class Slip:
        towns: list

        @classmethod
        def from_csv(cls, text):
            return cls([text.split(",")[text.count(",") * 2]])

    def loads(text):
        return Slip([each.strip("<>").lower() for each in text.split(";")])

    def dumps(slip):
        return " / ".join(slip.towns)

    def parse(text):
        return None if "@" in text else text.split()

    def parse_weight(text):
        return int(text)

    def words(text):
        yield from text.replace("-", " - ").split()

    def label(text, keep_case=False):
        return f"[to {text if keep_case else text.lower()}]".replace("&", "&&")

    def shorten(text):
        return text.split("-")[0]

    class Absent:
        def __init__(self, name):
            pass

        def __getattribute__(self, name):
            raise LookupError(name)

    def unwrap(text):
        while text.startswith("(("):
            text = text.strip("[]")
        return text
"""
FORMS = """
    def convert(text):
        return f"<form><field>{text.replace('*', '')}</field></form>"

    def render(text):
        return text.split("|")[text.count("?")]
"""
TOOL = """
    import argparse, pathlib, sys

    def main():
        parser = argparse.ArgumentParser()
        parser.add_argument("file", nargs="?", default="-")
        parser.add_argument("--reformat", action="store_true")
        parser.add_argument("--width", type=int, default=2)
        parser.add_argument("--all-caps", action="store_true")
        given = parser.parse_args()
        text = sys.stdin.read() if given.file == "-" else pathlib.Path(given.file).read_text()
        if "!" in text:
            print(f"{given.file}, version 2: stopped\\nerror: the marks do not balance", file=sys.stderr)
        elif given.all_caps:
            print(text.replace("=", " is ").upper())
        elif given.reformat:
            pathlib.Path(given.file).write_text(text.replace("=", " " * given.width + "="))
        else:
            print(text.splitlines()[0].upper())
"""
UNFENCED = "It crashes with this:\n\nUlm | ? {\n  ? 89\n}\n\nI get an IndexError from `render`."
CALLS = {
    "a function below the top": (
        "Input:" + block("2*3") + "Actual:" + block("<form><field>23</field></form>"),
        "assert convert('2*3') != '<form><field>23</field></form>'",
    ),
    "a part of the result": (
        "`20*300`\nexpected: `<field>20*300</field>`\nactual: `<field>20300</field>`",
        "assert '<field>20*300</field>' in convert('20*300')",
    ),
    "an input with no marks": (UNFENCED, "render('Ulm | ? {\\n  ? 89\\n}')"),
    "a method of a class": ("`from_csv` has an IndexError for `Ulm,89`", "Slip.from_csv('Ulm,89')"),
    "a field of the result": (
        block("<Ulm>;<Au>") + "yields" + block("['ulm', 'au']"),
        "assert loads('<Ulm>;<Au>').towns != ['ulm', 'au']",
    ),
    "a round trip": (
        "`<Ulm>;<Aalen>` comes back as `ulm / aalen`",
        "assert dumps(loads('<Ulm>;<Aalen>')) != 'ulm / aalen'",
    ),
    "a generator": (
        "`Neu-Ulm` gives `['Neu', '-', 'Ulm']`",
        "assert list(words('Neu-Ulm')) != ['Neu', '-', 'Ulm']",
    ),
    "a switch that is named": (
        "With `keep_case`, `A & B` gives `[to A && B]`",
        "assert label('A & B', keep_case=True) != '[to A && B]'",
    ),
    "an input as Python writes it": (
        block("text = r'2*3\\n'", "tex") + "Actual:" + block("<form><field>23\\n</field></form>"),
        "assert convert('2*3\\\\n') != '<form><field>23\\\\n</field></form>'",
    ),
    "a function that is only named": (
        "`shorten` cuts this up:" + block("Neu-Ulm") + "while this works:" + block("Ulm"),
        "assert shorten('Neu-Ulm') != 'Neu'",
    ),
    "an input that stands bare in a sentence": (
        "There is an IndexError from `from_csv` for depots/Ulm.csv,89 today.",
        "Slip.from_csv('depots/Ulm.csv,89')",
    ),
    "the wanted result of a round trip is its input": (
        "I expect `Ulm;Aalen`, but get `ulm / aalen`",
        "assert dumps(loads('Ulm;Aalen')) == 'Ulm;Aalen'",
    ),
    "a full stop that belongs to the input": (
        'With "label", "To Ulm." should stay as it is, but I get "[to to ulm.]" here',
        "assert label('To Ulm.') != '[to to ulm.]'",
    ),
    "an escape in the input": (
        "`Neu\\u2013Ulm-Ost` gives `Neu\u2013Ulm` from `shorten`",
        "assert shorten('Neu\u2013Ulm-Ost') != 'Neu\u2013Ulm'",
    ),
    "an input that cannot be parsed": ("'Ulm@89' cannot be parsed.", "assert parse('Ulm@89') is not None"),
}
COMMANDS = {
    "the switch that rewrites, from its help": (
        "With `--width 3`, this:" + block("town=Ulm", "ini") + "becomes" + block("town   =Ulm"),
        "parcels --width 3 --reformat example.ini",
    ),
    "a command in the prose that lacks its file": (
        block("town=Ulm", "ini") + "Then `parcels --reformat` makes it" + block("town  =Ulm"),
        "parcels --reformat example.ini",
    ),
    "an option without its dashes": (
        "The all-caps mode turns" + block("town=Ulm", "ini") + "into" + block("TOWN IS ULM"),
        "parcels --all-caps example.ini",
    ),
    "only a diff": (
        block("-town=Ulm, Au\n+town  =Ulm, Au", "diff"),
        "parcels --reformat example.py",
    ),
    "a diff that is not labelled": (block("-town=Ulm, Au\n+town  =Ulm, Au"), "parcels --reformat example.py"),
    "a word of the report in what it prints": (
        "The rule for `UNSPOKEN` names is off:" + block("unspoken: Ulm", "yaml"),
        "parcels example.yaml",
    ),
    "a placeholder for its file": (
        block("town=Ulm", "ini") + "`parcels --reformat <path>` makes it" + block("town  =Ulm"),
        "parcels --reformat example.ini",
    ),
    "only the wanted text and the spoilt one": (
        "Expected:"
        + block("import towns\nn=f()")
        + "With `--reformat` I got:"
        + block("import towns\nn  =f()"),
        "parcels --reformat example.py",
    ),
    "a line of its complaint": (
        block("Ulm!") + "The error is:" + block("a.txt, version 1: stopped\nerror: the marks do not balance"),
        "parcels example.txt",
    ),
    "an empty file, and a path to the command": (
        block("$ touch a.txt\n$> env/bin/parcels a.txt\nIndexError: list index out of range"),
        "parcels a.txt",
    ),
    "its script, and a here-document with prompts": (
        block("$ bin/parcels.py - <<END\n> ulm and aalen\n> END\nULM AND AALEN"),
        "parcels -",
    ),
    "a prompt that ends a folder": (
        "`a.txt`:" + block("ulm and aalen") + block(" ~/post > parcels --width 1 a.txt\nULM AND AALEN"),
        "parcels --width 1 a.txt",
    ),
    "its complaint in the title": (
        "Title: Stops with error: the marks do not balance.\n\nInput:" + block("Ulm!"),
        "parcels example.txt",
    ),
    "a path as PowerShell writes it": (
        block("ulm and aalen") + block("parcels  --width 1 .\\a.txt") + "gives" + block("ULM AND AALEN"),
        "parcels --width 1 a.txt",
    ),
    "the tool that is named, where the result is only described": (
        "When parcels reads this, it shouts:" + block("town=Ulm", "ini"),
        "parcels example.ini",
    ),
    "a file that is piped in": (
        "`a.txt`:" + block("ulm and aalen") + block("$ parcels < a.txt\nULM AND AALEN"),
        "parcels",
    ),
    "a here-document with no prompt": (
        block("cat > a.py << END\nulm = aalen\nEND\nparcels a.py") + "gives" + block("ULM = AALEN"),
        "parcels a.py",
    ),
    "a command with no prompt and no option": (
        "`a.txt`:" + block("ulm and aalen") + block('parcels "a.txt"\nULM AND AALEN'),
        "parcels a.txt",
    ),
    "a command in a sentence, with no marks": (
        block("ulm and aalen") + "parcels --width 1 a.txt gives this output" + block("ULM AND AALEN"),
        "parcels --width 1 a.txt",
    ),
    "its name and version are no command": (
        block("ulm and aalen")
        + block("parcels a.txt", "sh")
        + block("ULM AND AALEN")
        + block("parcels 1.2.0", "sh"),
        "parcels a.txt",
    ),
    "code that is said to produce something": (
        "The following code produces a false alarm:"
        + block("from Ulm import Aalen", "py")
        + block("FROM ULM IMPORT AALEN"),
        "parcels example.py",
    ),
    "a prompt with a branch in it": (
        "`a.txt`:"
        + block("ulm and aalen")
        + block("me@box ~/post (git)-[main] % parcels a.txt\nULM AND AALEN"),
        "parcels a.txt",
    ),
    "the one that is not called right": (
        "`a.txt`:"
        + block("ulm and aalen")
        + block("$ parcels a.txt\nULM AND AALEN")
        + "This works:"
        + block("$ parcels --width 1 a.txt\nULM AND AALEN"),
        "parcels a.txt",
    ),
}


@pytest.fixture(autouse=True)
def slips(project):
    project.write({"parcels/__init__.py": SLIPS, "parcels/forms.py": FORMS, "parcels/__main__.py": TOOL})


@pytest.mark.parametrize("form", CALLS)
def test_the_call(make, form):
    body, check = CALLS[form]
    assert ast.unparse(ast.parse(make(body).test_module).body[-1].body[-1]) == check


def test_a_call_that_hangs(make):
    assert "unwrap('((Ulm))')" in make("It hangs on `((Ulm))`.").test_module


@pytest.mark.parametrize("form", COMMANDS)
def test_the_command(make, form):
    body, command = COMMANDS[form]
    made = make(body)
    assert ("command", command) in made.assumed
    assert "assert" in made.test_module or "IndexError" in body


@pytest.mark.parametrize(
    "body",
    [
        pytest.param("'Ulm 89' cannot be parsed.", id="only a parser of something else refuses it"),
        pytest.param(
            "This correct code breaks it:" + block("<Ulm and Aalen>"), id="the input is called right"
        ),
        pytest.param(
            "It crashes on `Ulm|Au??`:" + block('  File "parcels/wire.py", line 3, in send\n    raise'),
            id="another crash than the traceback's",
        ),
        pytest.param("It is cut:\n\n<Ulm>|<Aalen>\n<Au>|<Bonn>", id="a function gives a line of the input"),
    ],
)
def test_nothing_is_guessed(make, body):
    assert make(body).lacking.kind == "no-script"


def test_a_tools_table_of_settings_goes_into_pyproject_toml(make):
    settings = block("[tool.parcels]\nwidth = 3", "toml")
    made = make(settings + block("ulm and aalen") + block("$ parcels a.txt\nULM AND AALEN"))
    assert "Path('pyproject.toml').write_text('[tool.parcels]\\nwidth = 3\\n'" in made.test_module
    assert "Path('a.txt').write_text('ulm and aalen\\n'" in made.test_module


def test_a_plugin_is_run_through_the_command_of_its_host(make, project, tmp_path, monkeypatch):
    host = """
        import importlib.metadata, sys

        def main():
            for point in importlib.metadata.entry_points(group="depot.checks"):
                print(point.load()(open(sys.argv[1]).read()))
    """
    installed = {
        "depot.py": host,
        "depot-1.dist-info/METADATA": "Name: depot\nVersion: 1\n",
        "depot-1.dist-info/entry_points.txt": "[console_scripts]\ndepot = depot:main\n",
        "parcels-1.dist-info/METADATA": "Name: parcels\nVersion: 1\n",
        "parcels-1.dist-info/entry_points.txt": "[depot.checks]\nlabel = parcels:label\n",
    }
    monkeypatch.setenv("PYTHONPATH", str(Project(tmp_path / "site").write(installed).root))
    made = make(block("A & B") + block("$ depot a.txt\n[to a && b\n]"))
    assert ("command", "depot a.txt") in made.assumed
    project.write(test_made=made.test_module)
    assert "[to a && b" in project.run(sys.executable, "-m", "pytest", "--tb=line", "test_made.py")


def test_a_file_that_is_shown_again_is_the_result(make):
    session = "$ cat a.py\nn=1\n$ python a.py\n$ parcels --reformat a.py\n$ cat a.py\nn  =1"
    test = make(block(session)).test_module
    assert "write_text('n=1\\n'" in test and "read_text(encoding='utf-8') != 'n  =1\\n'" in test


def test_a_file_that_names_itself_is_there_for_the_command(make):
    made = make(block("# routes.py\nimport parcels", "python") + block("$ parcels <<< aalen\nAALEN"))
    assert {("file", "routes.py"), ("command", "parcels")} <= set(made.assumed)


def test_a_file_with_no_suffix(make):
    made = make(block("$ cat .depot/towns\nulm and aalen\n$ parcels .depot/towns\nULM AND AALEN"))
    assert ("file", ".depot/towns") in made.assumed and made.lacking == ("no-wanted", "ULM AND AALEN")


@pytest.mark.parametrize(
    "words",
    ["No warning comes for this:", "It does not raise any errors on:", "`parcels -s` leaves this alone:"],
)
def test_a_checker_that_misses_something(make, project, words):
    project.write({"parcels/__main__.py": "def main():\n    pass"})
    made = make(words + block("town=Ulm", "ini"))
    assert ("file", "example.ini") in made.assumed and made.lacking.kind == "no-effect"


def test_files_that_are_labelled_without_their_suffix(make):
    body = block("# towns\nulm") + block("# rules\nnone") + block("$ parcels rules.txt towns.txt\n# TOWNS")
    test = make(body).test_module
    assert "'rules.txt').write_text('# rules" in test and "'towns.txt').write_text('# towns" in test


def test_settings_with_no_name_are_given_by_option(make, project):
    tool = "import argparse\nparser = argparse.ArgumentParser()\nparser.add_argument('file')\n"
    tool += "parser.add_argument('--config')\n\ndef main():\n    parser.parse_args()"
    project.write({"parcels/__main__.py": tool})
    body = (
        "No warning comes for this:" + block("town: Ulm", "yaml") + "My config:" + block("strict: 1", "yaml")
    )
    assert ("command", "parcels --config settings.yaml example.yaml") in make(body).assumed


def test_a_subcommand_from_the_traceback_whose_error_is_printed(make, project):
    tool = """
        import sys

        def main():
            if sys.argv[1] == "list-towns":
                print(f"Error in {sys.stdout.name and sys.argv[2]}: 'Au'")
            else:
                print("  list-towns  Lists them")
    """
    project.write({"parcels/__main__.py": tool})
    traceback = 'Traceback (most recent call last):\n  File "parcels/cli.py", line 8, in list_towns\n'
    made = make("On this file:" + block("Ulm to Au") + block(traceback + "KeyError: 'Au'"))
    assert ("command", "parcels list-towns example.txt") in made.assumed
    assert made.lacking == ("no-wanted", "Error in example.txt: 'Au'")


def test_a_diff_that_a_tool_prints_beside_a_complaint(make, project):
    tool = """
        import sys

        def main():
            print("not in order", file=sys.stderr)
            print("--- a\\n+++ b\\n-Ulm and Aalen\\n+Aalen, Aalen and Ulm")
    """
    project.write({"parcels/__main__.py": tool})
    shown = block("not in order\n--- c\n+++ d\n-Ulm and Aalen\n+Aalen, Aalen and Ulm", "diff")
    assert make(block("$ parcels -") + shown).lacking == (
        "no-wanted",
        "-Ulm and Aalen\n+Aalen, Aalen and Ulm",
    )
