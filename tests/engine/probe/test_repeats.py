"""The variants in a lot share one set-up, and must still end as each would in a fork of its own."""

import contextlib
import sys

import pytest

from whyred.engine import Options
from whyred.engine.budget import Budget
from whyred.engine.lab.client import Probe
from whyred.engine.lab.experiments import Lab
from whyred.engine.lab.local import LocalLauncher
from whyred.engine.runs import Case, Job, Rewrite

COUNTING = """
    import builtins

    builtins.set_ups = []

    def pytest_runtest_setup():
        set_ups.append(1)
"""
HEADS = {
    "function": "def test_it():",
    "parameters": "@pytest.mark.parametrize('n', [1])\ndef test_it(n):",
    "method": "class TestIt:\n    def test_it(self):",
    "unittest": "class TestIt(unittest.TestCase):\n    def test_it(self):",
    "fixture": "@pytest.fixture\ndef cart():\n    return []\ndef test_it(cart):",
    "autouse": "@pytest.fixture(autouse=True)\ndef reset():\n    pass\ndef test_it():",
    "shared": "@pytest.fixture(scope='module')\ndef cart():\n    return []\ndef test_it(cart):",
}


def endings(project, kind, *bodies, files=None):
    """Of a lot in which the test has each of these bodies in turn."""
    head = "import pytest, unittest, warnings\n" + HEADS[kind]
    project.write({"test_it.py": head + "\n        pass\n", "conftest.py": COUNTING, **(files or {})})
    options, budget = Options(root=project.root), Budget.of(60)
    with contextlib.closing(Probe(LocalLauncher(project.root, sys.executable), options)) as probe:
        (test,) = probe.collected(budget)["tests"]
        lab, line = Lab(probe, 1, 10), head.count("\n") + 1
        lab.unchanged([[test]], budget, 10)
        jobs = [Job(Case(test, Rewrite("test_it.py", line, f"def test():\n    {each}"))) for each in bodies]
        runs = lab.screen(jobs, budget)
    return [runs[job].error.type if runs[job].error else runs[job].outcome for job in jobs]


@pytest.mark.parametrize("kind", ["function", "parameters", "method", "unittest"])
def test_a_test_without_fixtures_is_set_up_once_for_all_its_variants(project, kind):
    bodies = ("1 / 0", "pytest.skip()", "return (", "assert len(set_ups) == 2", "assert False")
    assert endings(project, kind, *bodies) == [
        "ZeroDivisionError",
        "skip",
        "InvalidVariant",
        "pass",
        "AssertionError",
    ]


@pytest.mark.parametrize("kind", ["fixture", "autouse", "shared"])
def test_a_test_with_a_fixture_is_set_up_for_each_variant(project, kind):
    assert endings(project, kind, *(f"assert len(set_ups) == {n}" for n in (2, 3, 4))) == ["pass"] * 3


@pytest.mark.parametrize("kind", ["method", "unittest"])
def test_a_variant_finds_nothing_that_the_last_one_left_on_self(project, kind):
    assert endings(project, kind, "self.total = 1", "self.total", "pass") == [
        "pass",
        "AttributeError",
        "pass",
    ]


def test_the_later_errors_of_a_unittest_are_not_the_next_variants(project):
    bodies = ("self.addCleanup(int, 'x'); 1 / 0", "pass", "{}[1]")
    assert endings(project, "unittest", *bodies) == ["ZeroDivisionError", "pass", "KeyError"]


def test_each_variant_has_the_projects_warning_filters(project):
    bodies = ("warnings.warn('a')", "warnings.simplefilter('ignore')", "warnings.warn('b')")
    files = {"pytest.ini": "[pytest]\nfilterwarnings = error\n"}
    assert endings(project, "function", *bodies, files=files) == ["UserWarning", "pass", "UserWarning"]
