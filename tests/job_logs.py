"""A small project with one red test, and logs of jobs that ran it."""

import textwrap

TOLL = "def toll(axles):\n    rates = [2, 5, 9]\n    return rates[min(axles // 2, 3)]\n"
TESTS = """\
from toll import toll


def test_car():
    assert toll(2) == 5


def test_lorry(tmp_path):
    {first}
    assert toll(6) == 9
"""
PYPROJECT = '[project]\nname = "toll"\nversion = "1"\n[tool.setuptools]\npy-modules = ["toll"]\n'
RED = "tests/test_toll.py::test_lorry"
SESSION = """\
============================= test session starts ==============================
platform linux -- Python {python}.1, pytest-{pytest}, pluggy-1.6.0
rootdir: /home/runner/work/toll/toll{folder}
collected 2 items

tests/test_toll.py .F                                                    [100%]

=================================== FAILURES ===================================
__________________________________ test_lorry __________________________________

    def test_lorry(tmp_path):
>       assert toll(6) == 9

tests/test_toll.py:10:
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _

    def toll(axles):
>       return rates[min(axles // 2, 3)]
E       IndexError: list index out of range

toll.py:3: IndexError
"""
SUMMARY = f"""\
=========================== short test summary info ============================
FAILED {RED} - IndexError: list index out of range
========================= 1 failed, 1 passed in 0.05s ==========================
"""
PRETTY = "Summary of Failures\n│ tests/test_t… │ test_lorry │ IndexError │\nResults (0.1s):\n  1 failed\n"
UNITTEST = """\
Found 2 test(s).
.E
======================================================================
ERROR: test_lorry (tolls.tests.Tolls.test_lorry)
----------------------------------------------------------------------
Traceback (most recent call last):
  File "/home/runner/work/toll/toll/tolls/tests.py", line 9, in test_lorry
    self.assertEqual(toll(6), 9)
  File "/home/runner/work/toll/toll/toll.py", line 3, in toll
    return rates[min(axles // 2, 3)]
IndexError: list index out of range

----------------------------------------------------------------------
Ran 2 tests in 0.001s

FAILED (errors=1)
"""
FAILED = "##[error]Process completed with exit code 1.\n"


def files(first="pass", folder=""):
    own = {"toll.py": TOLL, "tests/test_toll.py": TESTS.format(first=first), "pyproject.toml": PYPROJECT}
    return {folder + name: text for name, text in own.items()}


def workflow(*scripts):
    steps = "".join(f"      - run: {script}\n" for script in scripts)
    return {".github/workflows/ci.yml": f"name: CI\non: pull_request\njobs:\n  test:\n    steps:\n{steps}"}


def session(python="3.12", pytest="99.0", folder="", ending=SUMMARY):
    return SESSION.format(python=python, pytest=pytest, folder=folder) + ending


def step(script, output="", **env):
    """As a runner shows it."""
    shown = "".join(f"\x1b[36;1m{line}\x1b[0m\n" for line in textwrap.dedent(script).strip().splitlines())
    variables = "env:\n" + "".join(f"  {name}: {value}\n" for name, value in env.items()) if env else ""
    title = script.strip().splitlines()[0]
    return f"##[group]Run {title}\n{shown}shell: /usr/bin/bash -e {{0}}\n{variables}##[endgroup]\n{output}"


def stamped(text, minutes=0):
    *lines, last = text.splitlines()
    early = "".join(f"2026-01-02T03:00:00.1234567Z {line}\r\n" for line in lines)
    return f"{early}2026-01-02T03:{minutes:02}:00.1234567Z {last}\r\n".encode()
