"""With a base: which change turned which tests red."""

import pytest
from support import fingerprint

from whyred.engine.report import StaleUse

# The culprit does not depend on generated tests, and these are quicker without.
QUICK = {"base": "HEAD", "without": frozenset({"generation"})}
HARMLESS = "".join(f"def other_{n}():\n    return {n}\n\n\n" for n in range(6))


def change(project, before, after):
    """Commit `before` with some bystanders, then write `after` and change the bystanders."""
    project.write({**before, "others.py": HARMLESS}).commit()
    for name in [name for name, text in after.items() if text is None]:
        (project.root / name).unlink()
    files = {name: text for name, text in after.items() if text is not None}
    return project.write({**files, "others.py": HARMLESS.replace("return", "return 1 +")})


def places(failure):
    return [(each.file, each.line, each.end_line) for each in failure.culprits]


@pytest.mark.parametrize(
    ("before", "after", "line"),
    [
        ("LIMIT = 3\n\ndef value():\n    return LIMIT\n", ("= 3", "= 4"), 1),
        ("import re\nP = re.compile('a+')\ndef value():\n    return P.match('aaa').end()\n", ("a+", "a"), 2),
        ("class C:\n    size = 3\ndef value():\n    return C().size\n", ("= 3", "= 30"), 2),
        ("def value(n=3):\n    return n\n", ("n=3", "n=0"), 1),
        ("def to(n):\n    return lambda f: lambda: n\n@to(3)\ndef value():\n    pass\n", ("(3)", "(2)"), 3),
        ("from math import ceil as near\ndef value():\n    return near(2.5)\n", ("ceil", "floor"), 1),
    ],
    ids=["constant", "regex", "class attribute", "default", "decorator", "import"],
)
def test_changes_outside_function_bodies(project, before, after, line):
    test = "from m import value\ndef test_value():\n    assert value() == 3\n"
    change(project, {"m.py": before, "test_m.py": test}, {"m.py": before.replace(*after)})
    untouched = fingerprint(project.root)
    failure = project.failure(**QUICK)
    assert places(failure) == [("m.py", line, line)]
    assert (failure.history, failure.expectation) == ("passed", "assert value() == 3")
    assert (failure.undoing.other_changes, failure.undoing.minimal) == (6, True)
    assert fingerprint(project.root) == untouched


READS = """
    import pathlib

    def rate():
        path = pathlib.Path(__file__).resolve().parent / "data" / "rate.txt"
        override = path.with_name("override.txt")
        return (override if override.exists() else path).read_text().split()[1]
"""
READING = {
    "m.py": READS,
    "data/rate.txt": "name\n3\nend\n",
    "test_m.py": "from m import rate\ndef test_rate():\n    assert rate() == '3'\n",
}


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ({"data/rate.txt": "name\n4\nend\n"}, ("data/rate.txt", 2, "edited")),
        ({"data/rate.txt": None}, ("data/rate.txt", 1, "deleted")),
        ({"data/override.txt": "name 5\n"}, ("data/override.txt", 1, "added")),
    ],
)
def test_data_files(project, after, expected):
    (culprit,) = change(project, READING, after).failure(**QUICK).culprits
    assert (culprit.file, culprit.line, culprit.file_was) == expected


def test_renamed_module_with_an_import_left_behind(project):
    before = {
        "app/__init__.py": "",
        "app/money.py": "def cents(n):\n    return n * 100\n",
        "app/cart.py": "from app.money import cents\n",
        "test_cart.py": "from app.cart import cents\ndef test_cents():\n    assert cents(2) == 200\n",
    }
    change(project, before, {}).git("mv", "app/money.py", "app/cash.py")
    failure = project.failure(**QUICK)
    (culprit,) = failure.culprits
    assert (failure.tests, culprit.file_was, culprit.old_file) == (
        ("test_cart.py",),
        "renamed",
        "app/money.py",
    )
    assert failure.stale_use == StaleUse("money", "app/cart.py", 1)


def test_rename_and_its_caller_go_together_and_the_one_left_behind_is_named(project):
    before = {
        "money.py": "def price(n):\n    return f'${n}'\n",
        "cart.py": "import money\n\ndef both(a, b):\n    first = money.price(a)\n\n"
        "    return first + money.price(b)\n",
        "test_cart.py": "from cart import both\ndef test_both():\n    assert both(1, 2) == '$1$2'\n",
    }
    after = {name: before[name].replace("price", "cost", 1) for name in ("money.py", "cart.py")}
    failure = change(project, before, after).failure(**QUICK)
    assert places(failure) == [("money.py", 1, 1), ("cart.py", 4, 4)]
    assert failure.stale_use == StaleUse("price", "cart.py", 6, "both")


@pytest.mark.parametrize("importer", ["test_m.py", "conftest.py"])
@pytest.mark.parametrize("fault", ["SIZE = 1 / 0", "SIZE = (", "import nowhere"])
def test_errors_on_import(project, importer, fault):
    before = {"m.py": "NAME = 'm'\n\nSIZE = 1\n", "test_m.py": "def test_nothing():\n    pass\n"}
    before[importer] = "import m\n" + before.get(importer, "")
    failure = change(project, before, {"m.py": f"NAME = 'n'\n\n{fault}\n"}).failure(**QUICK)
    assert (failure.tests, places(failure)) == ((importer,), [("m.py", 3, 3)])


def test_fixture_in_a_conftest(project):
    before = {
        "conftest.py": "import pytest\n@pytest.fixture\ndef size():\n    return 3\n",
        "test_m.py": "def test_size(size):\n    assert size == 3\n",
    }
    failure = change(project, before, {"conftest.py": before["conftest.py"].replace("3", "4")}).failure(
        **QUICK
    )
    assert (places(failure), failure.culprits[0].in_tests) == ([("conftest.py", 4, 4)], True)


def test_hang(project):
    spin = "def steps(n):\n    while n > 0:\n        n -= 2\n    return n\n"
    before = {"m.py": spin, "test_m.py": "from m import steps\ndef test_odd():\n    assert steps(3) == -1\n"}
    change(project, before, {"m.py": spin.replace(">", "!=")})
    failure = project.failure("-p", "pytest_timeout", "--timeout=0.5", **QUICK)
    assert (failure.symptom, places(failure)) == ("hang", [("m.py", 2, 2)])


def test_failure_that_needs_an_earlier_test(project):
    code = "SEEN = []\n\ndef add(item):\n    seen = list(SEEN)\n    seen.append(item)\n    return seen\n"
    tests = "from m import add\ndef test_a():\n    assert add(1)\ndef test_b():\n    assert add(2) == [2]\n"
    change(project, {"m.py": code, "test_m.py": tests}, {"m.py": code.replace("list(SEEN)", "SEEN")})
    failure = project.failure(**QUICK)
    assert (failure.diagnosis.subject, places(failure)) == ("test_m.py::test_a", [("m.py", 4, 4)])


def test_flaky_test_has_no_culprit(project):
    tests = """
        import os, pathlib
        def test_every_other_time():
            count = pathlib.Path(os.environ["COUNT"])
            count.write_text(count.read_text() + "x")
            assert len(count.read_text()) % 3 == 0
    """
    (count := project.root.parent / "count").write_text("")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COUNT", str(count))
        failure = change(project, {"test_m.py": tests}, {}).failure(**QUICK)
    assert (failure.status, failure.culprits, failure.history) == ("flaky", (), None)


def test_large_hunk_is_narrowed_to_its_line(project):
    table = "WIDTHS = {\n" + "".join(f"    'size{n}': {70 + n},\n" for n in range(30)) + "}\n"
    test = "from m import WIDTHS\ndef test_nine():\n    assert WIDTHS['size9'] == 79\n"
    failure = change(project, {"m.py": table, "test_m.py": test}, {"m.py": table.replace(",", "0,")}).failure(
        **QUICK
    )
    (culprit,) = failure.culprits
    assert (culprit.line, culprit.removed, culprit.added) == (
        11,
        ("    'size9': 79,",),
        ("    'size9': 790,",),
    )


def test_deletion_stays_in_its_function(project):
    code = "def tidy(items):\n    items.sort()\n    items.pop()\ndef other():\n    pass\n"
    test = (
        "from m import tidy\ndef test_tidy():\n    items = [2, 1]\n    tidy(items)\n    assert items == [1]\n"
    )
    change(project, {"m.py": code, "test_m.py": test}, {"m.py": code.replace("    items.pop()\n", "")})
    (culprit,) = project.failure(**QUICK).culprits
    assert (culprit.line, culprit.function, culprit.removed) == (2, "tidy", ("    items.pop()",))


def test_tests_are_grouped_by_culprit_and_old_failures_stand_apart(project):
    code = "A = 1\n\nB = 2\n\ndef a():\n    return A\n\ndef twice():\n    return 2 // (2 - A)\n"
    tests = """
        import m
        def test_a(): assert m.a() == 1
        def test_b(): assert m.B == 2
        def test_crash(): m.twice()
        def test_old(): assert m.a() < 0 * m.a() == 9, "never"
    """
    change(
        project,
        {"m.py": code, "test_m.py": tests},
        {"m.py": code.replace("B = 2", "B = 3").replace("A = 1", "A = 2")},
    )
    found = {
        tuple(sorted(test.partition("::test_")[2] for test in each.tests)): (places(each), each.history)
        for each in project.report(**QUICK).failures
    }
    assert found == {
        ("a", "crash"): ([("m.py", 1, 1)], "passed"),
        ("b",): ([("m.py", 3, 3)], "passed"),
        ("old",): ([], "red-otherwise"),
    }


HALF = "def half(n):\n    return 10 // n\n"


@pytest.mark.parametrize(
    ("code", "body", "history", "culprits"),
    [
        (HALF.replace("10", "12"), "assert m.half(5 - 3) == 5", "new-test-passed", ["m.py"]),
        (HALF, "assert halve(2) == 5", "wrong-test", []),
        (HALF, "m.half(0)", "old-bug", []),
        (HALF, "assert m.half(4) == 2.5", "old-disagreement", []),
        (HALF + "def third(n):\n    return n\n", "assert m.third(3) == 1", "new-code", []),
    ],
)
def test_new_test_is_run_on_the_bases_code(project, code, body, history, culprits):
    tests = "import m\ndef test_old():\n    assert m.half(10) == 1\n"
    after = {"m.py": code, "test_m.py": f"{tests}def test_new():\n    {body}\n"}
    failure = change(project, {"m.py": HALF, "test_m.py": tests}, after).failure(**QUICK)
    assert (failure.history, [each.file for each in failure.culprits]) == (history, culprits)


def test_unchanged_test_that_was_red_before(project):
    tests = "import m\ndef test_zero():\n    m.half(0)\ndef test_two():\n    m.half(2)\n"
    failure = change(project, {"m.py": HALF, "test_m.py": tests}, {}).failure(**QUICK)
    assert (failure.history, failure.culprits, failure.status) == ("already-red", (), "explained")


def test_nothing_is_said_of_the_base_where_a_change_needs_a_build(project):
    before = {"m.py": HALF, "test_m.py": "import m\ndef test_zero():\n    m.half(0)\n", "fast.c": "int a;"}
    assert change(project, before, {"fast.c": "int b;"}).failure(**QUICK).history is None


def test_changed_expectation_is_the_culprit_and_the_code_is_not_patched(project):
    tests = "import m\ndef test_half():\n    assert m.half(2) == 5\n"
    change(project, {"m.py": HALF, "test_m.py": tests}, {"test_m.py": tests.replace("5", "6")})
    failure = project.failure(base="HEAD")
    assert (places(failure), failure.history) == ([("test_m.py", 3, 3)], "old-disagreement")
    assert failure.explanations == ()


def test_new_feature_broken_by_another_change(project):
    code = "RATE = 2\n\ndef double(n):\n    return n * RATE\n"
    after = {
        "m.py": code.replace("= 2", "= 3") + "\ndef quadruple(n):\n    return double(double(n))\n",
        "test_m.py": "import m\ndef test_new():\n    assert m.quadruple(1) == 4\n",
    }
    assert places(change(project, {"m.py": code}, after).failure(**QUICK)) == [("m.py", 1, 1)]


def test_tests_that_undoing_would_turn_red_are_named(project):
    tests = "import m\ndef test_old():\n    assert m.WIDTH == 79\ndef test_any():\n    assert m.WIDTH\n"
    after = {"m.py": "WIDTH = 80\n", "test_m.py": tests + "def test_new():\n    assert m.WIDTH == 80\n"}
    undoing = change(project, {"m.py": "WIDTH = 79\n", "test_m.py": tests}, after).failure(**QUICK).undoing
    assert (undoing.turn_red, undoing.green_checked) == (("test_m.py::test_new",), 2)


def test_subprocess_of_a_test_gets_the_undone_code(project):
    tests = """
        import subprocess, sys
        def test_command():
            assert subprocess.check_output([sys.executable, "-m", "m"]) == b"3\\n"
    """
    change(project, {"m.py": "print(3)\n", "test_m.py": tests}, {"m.py": "print(4)\n"})
    assert places(project.failure(**QUICK)) == [("m.py", 1, 1)]


def test_change_beside_the_root_in_a_monorepo(project, monkeypatch):
    before = {
        "lib/m.py": "SIZE = 3\n",
        "app/test_m.py": "import m\ndef test_size():\n    assert m.SIZE == 3\n",
    }
    change(project, before, {"lib/m.py": "SIZE = 4\n"})
    monkeypatch.setenv("PYTHONPATH", str(project.root / "lib"))
    project.root /= "app"
    assert places(project.failure(**QUICK)) == [("../lib/m.py", 1, 1)]


def test_ids_that_start_from_a_tests_folder(project):
    before = {
        "m.py": "SIZE = 3\n",
        "tests/pytest.ini": "[pytest]\n",
        "tests/test_m.py": "import m\ndef test_size():\n    assert m.SIZE == 3\n",
    }
    report = change(project, before, {"m.py": "SIZE = 4\n"}).report("tests", **QUICK)
    assert (report.rootdir, places(report.failures[0])) == ("tests", [("m.py", 1, 1)])


def test_links_in_the_checkout_are_never_written_through(project, tmp_path):
    (outside := tmp_path / "outside").mkdir()
    (outside / "rate.txt").write_text("name\n4\n")
    change(project, READING, {"data/rate.txt": None})
    (project.root / "data").rmdir()
    (project.root / "data").symlink_to(outside)
    project.report(**QUICK)
    assert (outside / "rate.txt").read_text() == "name\n4\n"


def test_a_slow_test_gets_its_culprit(project, monkeypatch):
    monkeypatch.setattr("whyred.engine.cure.causes.SLOW_SHARE", 0)
    before = {"m.py": "SIZE = 3\n", "test_m.py": "import m\ndef test_size():\n    assert m.SIZE == 3"}
    failure = change(project, before, {"m.py": "SIZE = 4\n"}).failure(**QUICK)
    assert places(failure) == [("m.py", 1, 1)]
