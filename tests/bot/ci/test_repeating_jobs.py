"""A failed job's own steps, repeated in the sandbox with no input."""

import job_logs
import pytest
from job_logs import FAILED, PYPROJECT, files, session, step, workflow
from sandboxed import assert_explained, explain

pytestmark = pytest.mark.docker

EXTENSION = """
    #include <Python.h>
    static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "_fast"};
    PyMODINIT_FUNC PyInit__fast(void) { return PyModule_Create(&module); }
"""


def test_tox_says_what_the_tests_need(project):
    tox = "[testenv]\ndeps =\n  pytest\n  six\nsetenv = LANE = fast\nchangedir = tests\ncommands = pytest\n"
    project.write(files("import os, six; os.environ['LANE']") | {"tox.ini": tox} | workflow("pipx run tox"))
    assert_explained(explain(project, session()))


def test_extras_arguments_git_and_a_compiler_with_pytest_pretty(project):
    needs = "pytest.importorskip('six'); import _fast, os; assert not os.system('git --version')"
    project.write(
        files(f"import pytest; {needs}")
        | workflow("pip install '.[six]' pytest pytest-pretty && pytest tests")
        | {
            "pyproject.toml": PYPROJECT + '[project.optional-dependencies]\nsix = ["six"]\n',
            "setup.py": "from setuptools import *\nsetup(ext_modules=[Extension('_fast', ['fast.c'])])",
            "fast.c": EXTENSION,
            "test_e2e/conftest.py": "import browser",
        }
    )
    report = explain(project, session(ending=job_logs.PRETTY))
    assert_explained(report)
    assert report["pytest_args"] == ["tests"]


def test_the_failed_legs_python_folder_variables_versions_and_session(project):
    as_in_ci = (
        "import os, sys, six; assert (sys.version_info[1], six.__version__, os.environ['CI'], "
        "os.environ['LANE'], os.environ['TZ'], os.getenv('KEY')) "
        "== (9, '1.15.0', 'true', 'slow', 'UTC', None)"
    )
    project.write(
        files(as_in_ci, "parts/toll/") | {"parts/toll/unit/test_a.py": "def test_a(): pass"}
    ).commit()
    installed = "Successfully installed pytest-8.3.0 six-1.15.0\n"
    output = "=== 1 passed in 0.1s ===\n" + session("3.9", "8.3.0", "/parts/toll") + FAILED
    tests = "python -m pytest unit\npython -m pytest tests -k 'car or lorry'\npython -m pytest docs"
    log = step('pip install pytest six\necho LANE=slow >>"$GITHUB_ENV"', installed) + step(
        tests, output, TZ="UTC", KEY="***"
    )
    report = explain(project, log, "3.9")
    assert_explained(report)
    assert (report["directory"], report["pytest_args"]) == ("parts/toll", ["tests", "-k", "car or lorry"])


def test_djangos_runner(project):
    tests = """
        from django.conf import settings
        from django.test import SimpleTestCase
        from toll import toll

        class Tolls(SimpleTestCase):
            def test_car(self):
                self.assertEqual(toll(settings.AXLES), 5)
            def test_lorry(self):
                self.assertEqual(toll(3 * settings.AXLES), 9)
    """
    project.write(
        {"tolls/__init__.py": "", "tolls/tests.py": tests}
        | workflow("pip install --no-compile django", "python -m django test --settings conf"),
        toll=job_logs.TOLL,
        conf="SECRET_KEY = 'x'\nAXLES = 2",
    )
    assert_explained(explain(project, job_logs.UNITTEST))
