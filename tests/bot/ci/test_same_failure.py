"""The command line with a log or pytest's cache, on this machine."""

import json
import subprocess
import sys

import job_logs
import pytest
import yaml
from job_logs import RED, files, session
from support import make_venv

from whyred.bot.cli import main

QUICK = ("--no-base", "--without", "generation", "--without", "rescue", "--json", "report.json")


@pytest.fixture
def explain(project):
    def explain(log):
        project.write({"job.log": log})
        assert main(["explain", "--ci-log", "job.log", "--python", sys.executable, *QUICK]) == 0
        return json.loads((project.root / "report.json").read_text())["failures"]

    return explain


def test_only_what_was_red_in_ci_is_reported_and_no_step_runs(project, explain):
    others = {"e2e/test_site.py": "import browser", "tests/test_other.py": "def test_net():\n    1 / 0"}
    project.write(files() | others | job_logs.workflow("touch ran", "pytest"))
    [failure] = explain(session())
    assert (failure["tests"], failure["status"]) == ([RED], "explained")
    assert not (project.root / "ran").exists()


@pytest.mark.parametrize(
    ("changed", "error"),
    [
        (files("raise OSError('no network')"), "OSError"),
        (
            files("[][0]")
            | {
                "tests/test_toll.py": "from other import f\ndef test_lorry():\n    f()",
                "other.py": "def f():\n    [][0]",
            },
            "IndexError",
        ),
        (files() | {"toll.py": "import colorama_"}, "ModuleNotFoundError"),
    ],
    ids=["another error", "another place", "not loaded"],
)
def test_another_failure_than_cis_is_not_explained(project, explain, changed, error, capsys):
    project.write(changed)
    [failure] = explain(session())
    assert (failure["tests"], failure["status"], failure["error"]) == ([RED], "not-reproduced", error)
    assert not failure["suspects"] and not failure["site"]
    assert "In CI the error was `IndexError`" in capsys.readouterr().out


def test_without_a_traceback_the_summary_gives_the_error(project, explain):
    project.write(files("raise OSError"))
    assert explain(job_logs.SUMMARY)[0]["diagnosis"]["subject"] == "IndexError"


def test_lines_may_have_moved_since(project, explain):
    project.write(files() | {"toll.py": "\n\n" + job_logs.TOLL})
    assert explain(session())[0]["status"] == "explained"


@pytest.mark.parametrize(
    ("log", "cause"), [(None, "Cannot read job.log"), ("3 passed", "shows no failed test")]
)
def test_a_log_of_no_use(project, capsys, log, cause):
    project.write({"job.log": log} if log else {})
    assert main(["explain", "--ci-log", "job.log"]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("home", [".tox/py", ".nox/tests"])
def test_bare_whyred_explains_what_pytest_left_red_where_it_ran(project, capsys, monkeypatch, home):
    assert main([]) == 2 and "usage" in capsys.readouterr().err
    project.write(files("import only_here") | {"e2e/conftest.py": "raise SystemExit"}).commit()
    make_venv(project.root / ".venv", sys.executable)
    python = make_venv(project.root / home, sys.executable, "pytest")
    next((project.root / home).glob("lib/*/site-packages")).joinpath("only_here.py").touch()
    variables = {"TOX_ENV_DIR": str(project.root / home)} if "tox" in home else {}
    subprocess.run([python, "-m", "pytest", "tests"], env=variables, capture_output=True)
    monkeypatch.chdir(project.root / "tests")
    assert main([]) == 0
    assert "`IndexError: list index out of range` at `toll.py:3`" in capsys.readouterr().out


def test_init_names_the_workflows_that_run_tests(project, capsys):
    assert main(["init"]) == 2 and "No workflow" in capsys.readouterr().err
    tests = "jobs: {a: {steps: [{run: tox}]}}\n"
    project.write(
        {
            ".github/workflows/a.yml": f"name: 'Tests [C++]'\non: {{pull_request: }}\n{tests}",
            ".github/workflows/b.yaml": f"on: push\n{tests}",
            ".github/workflows/docs.yml": "name: Docs\non: push\njobs: {a: {steps: [{run: mkdocs build}]}}",
            ".github/workflows/nightly.yml": f"name: Nightly\non: schedule\n{tests}",
        }
    )
    assert main(["init", "--action", "acme/whyred@v1"]) == 0
    path = project.root / ".github/workflows/whyred.yml"
    written = yaml.load(text := path.read_text(), yaml.BaseLoader)
    assert written["on"]["workflow_run"]["workflows"] == [r"Tests \[C\+\+\]", ".github/workflows/b.yaml"]
    apart = {"comment-id": "${{ github.event.workflow_run.name }}"}
    assert written["jobs"]["whyred"]["steps"] == [{"uses": "acme/whyred@v1", "with": apart}]
    assert main(["init"]) == 2 and path.read_text() == text
