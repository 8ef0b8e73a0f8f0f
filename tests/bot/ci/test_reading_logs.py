"""What is read from a failed job's log and its workflow. Nothing runs."""

import job_logs
import pytest
from hypothesis import given
from hypothesis import strategies as st
from job_logs import FAILED, RED, session, stamped, step

from whyred.bot.action.job_log import read_job
from whyred.bot.ci import expressions, recipe, workflow
from whyred.bot.ci.job import FailedJob
from whyred.bot.sandbox.spec import Command

pytestmark = pytest.mark.quick

WORKFLOW = """
    on: [push]
    env: {TZ: UTC, KEY: "${{ secrets.KEY }}"}
    jobs:
      lint:
        steps: [{run: ruff check tests}]
      check:
        name: Python ${{ matrix.python }} in ${{ matrix.part }}
        timeout-minutes: 7
        defaults: {run: {working-directory: "${{ matrix.part }}"}}
        strategy:
          matrix:
            python: [3.9, 3.10]
            part: [core, web]
            include: [{python: 3.10, extra: fast}]
        steps:
          - uses: ./.github/actions/set-up
            with: {extras: "${{ matrix.extra || 'plain' }}"}
          - run: choco install make
            if: runner.os == 'Windows'
          - run: pytest -m "not slow" --${{ matrix.extra }}
"""
SET_UP = "runs: {steps: [{run: 'pip install .[${{ inputs.extras }}]', shell: bash}]}"
PASSED = "platform linux -- Python 3.10.9, pytest-7.0.0\n=== 4 passed in 0.1s ===\n"


def commands(project, job):
    return recipe.recipe_of(job, workflow.find_job(project.root, job)).commands


def test_the_log_gives_the_steps_up_to_the_tests_and_no_secret(project):
    log = (
        "Complete job name: Python 3.10 in web\n"
        "##[group]Run actions/checkout@v7\nwith:\n  token: ***\n##[endgroup]\n"
        + step("mypy", FAILED)
        + step(
            "pip install .\nls /home/runner/work/toll/toll/data",
            "Successfully installed pytest-8.1.0 a-b-2\n",
        )
        + step(
            'pytest -m "not slow" --fast',
            PASSED + "Using --randomly-seed=77\nplugins: cov-5.0.0\n" + session("3.10", "8.1.0") + FAILED,
            TZ="UTC",
            URL="postgres://app:***@db",
            ACTIONS_CACHE_URL="x",
            pythonLocation="/opt/hostedtoolcache/Python/3.10.1/x64",
        )
        + step("upload-logs")
    )
    job = read_job(stamped(log))
    project.write({".github/workflows/ci.yml": WORKFLOW})
    assert commands(project, job) == (
        Command("mypy"),
        Command("pip install .\nls /workspace/data"),
        Command('pytest -m "not slow" --fast', directory="web", env={"TZ": "UTC"}),
    )
    assert (job.red_tests, job.python_version, job.green_sessions) == ((RED,), "3.10", 1)
    assert job.seeds == ("--randomly-seed=77",)
    assert {"pytest": "8.1.0", "a-b": "2", "pytest-cov": "5.0.0"}.items() <= job.versions.items()


def test_without_steps_the_workflow_gives_those_of_the_failed_leg(project):
    project.write({".github/workflows/ci.yml": WORKFLOW, ".github/actions/set-up/action.yml": SET_UP})
    job = FailedJob(name="Python 3.10 in web", python_version="3.10")
    assert commands(project, job) == (
        Command("pip install .[fast]", env={"TZ": "UTC"}),
        Command('pytest -m "not slow" --fast', directory="web", env={"TZ": "UTC"}),
    )
    assert workflow.timeout_minutes((project.root / ".github/workflows/ci.yml").read_text(), job) == 7


def test_a_workflow_that_links_out_of_the_checkout_is_not_read(project, tmp_path):
    (tmp_path / "private.yml").write_text("jobs: {test: {steps: [{run: pytest}]}}")
    (project.root / ".github").mkdir()
    (project.root / ".github/workflows").symlink_to(tmp_path)
    assert commands(project, FailedJob()) == ()


@pytest.mark.parametrize(
    ("log", "test", "heading"),
    [
        (session(ending=job_logs.PRETTY), RED, "test_lorry"),
        (job_logs.UNITTEST, "tolls.tests.Tolls::test_lorry", "Tolls.test_lorry"),
        (job_logs.UNITTEST.replace(".test_lorry)", ")"), "tolls.tests.Tolls::test_lorry", "Tolls.test_lorry"),
        (
            "".join(f"test\tRun\t2026-01-02T03:00:00.1Z {line}\n" for line in session().splitlines()),
            RED,
            "test_lorry",
        ),
    ],
    ids=["pytest-pretty", "django", "unittest before 3.11", "gh run view"],
)
def test_other_reporters(log, test, heading):
    job = read_job(log.encode())
    assert (job.red_tests, job.was_cut_off, job.tracebacks[heading].errors[-1]) == (
        (test,),
        False,
        "IndexError",
    )
    assert any(file.endswith("toll.py") and line == 3 for file, line in job.tracebacks[heading].lines)


def test_a_log_that_ends_amid_the_tests():
    started = session().partition("tests/test_toll.py")[0]
    job = read_job(stamped(step("pytest", started + "##[error]The operation was canceled.\n"), minutes=7))
    assert (job.was_cut_off, job.minutes, job.red_tests) == (True, 7, ())


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("matrix.os != 'windows' && !matrix.pypy", True),
        ("${{ startsWith(matrix.os, 'Win') || matrix.cov == true }}", False),
        ("!(matrix.cov == false)", False),
        ("always()", True),
        ("failure()", False),
        ("contains(", False),
    ],
)
def test_conditions(condition, expected):
    assert expressions.holds(condition, {"matrix.os": "ubuntu", "matrix.cov": "false"}) == expected


LINES = (session() + job_logs.UNITTEST + step("a", FAILED, A="b") + WORKFLOW).splitlines()


@given(st.lists(st.sampled_from(LINES) | st.text(max_size=12), max_size=40).map("\n".join))
def test_any_text_is_read_as_a_log_and_as_a_workflow(text):
    job = read_job(text.encode(errors="replace"))
    assert all("::" in test for test in job.red_tests)
    assert all("***" not in each.env.values() for each in recipe.recipe_of(job, None).commands)
    assert workflow.timeout_minutes(text, job) in (7, 360)
