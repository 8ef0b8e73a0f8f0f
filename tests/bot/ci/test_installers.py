"""Without a workflow to go by, the project's files say how to install it."""

import subprocess
import sys

import pytest
from job_logs import files, session
from sandboxed import assert_explained, explain
from support import find_interpreter

from whyred.bot.sandbox.project import python_version

pytestmark = pytest.mark.docker

NO_VERSION = session().replace("platform linux", "")
ON_3_13 = "import six, sys; assert sys.version_info[1] == 13"


def test_poetry_with_no_package_and_a_bound_on_python(project):
    settings = """
        [tool.poetry]
        name = "some-service"
        version = "1"
        [tool.poetry.dependencies]
        python = "^3.13"
        six = "*"
    """
    project.write(files(ON_3_13) | {"pyproject.toml": settings})
    assert_explained(explain(project, NO_VERSION, "3.13"))


def test_a_uv_workspace_with_no_project_at_its_top_and_a_required_version(project):
    member = '[project]\nname = "core"\nversion = "1"\nrequires-python = ">=3.13"\ndependencies = ["six"]\n'
    top = '[tool.uv.workspace]\nmembers = ["packages/*"]\n[dependency-groups]\ndev = ["pytest"]\n'
    project.write(files(ON_3_13) | {"pyproject.toml": top, "packages/core/pyproject.toml": member})
    uv = [sys.executable, "-m", "uv", "tool", "run", "-q", "uv~=0.9.0"]
    subprocess.run([*uv, "lock", "-q", "--python", find_interpreter("3.13")], check=True)
    project.write({"pyproject.toml": '[tool.uv]\nrequired-version = "~=0.9.0"\n' + top})
    assert_explained(explain(project, NO_VERSION, "3.13"))


def test_pipenv(project):
    pipfile = '[dev-packages]\nsix = "*"\n[requires]\npython_version = "3.13"\n'
    project.write(files(ON_3_13) | {"Pipfile": pipfile})
    assert python_version(project.root, project.root) == "3.13"
    assert_explained(explain(project, NO_VERSION, "3.13"))


def test_pdm(project):
    settings = '[project]\nrequires-python = ">=3.11"\n[dependency-groups]\nqa = ["six"]\n'
    project.write(files("import six") | {"pyproject.toml": settings})
    subprocess.run(
        [sys.executable, "-m", "uv", "tool", "run", "-q", "--with", "hishel<2", "pdm", "lock", "-q"],
        check=True,
    )
    assert_explained(explain(project, NO_VERSION))


def test_nox_is_asked_where_nothing_else_names_what_the_tests_need(project):
    noxfile = """
        import nox

        @nox.session
        def tests(session):
            session.install("pytest", "six")
            session.run("python", "-m", "pytest")
    """
    assert_explained(explain(project.write(files("import six"), noxfile=noxfile), NO_VERSION))
