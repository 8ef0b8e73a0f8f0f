"""On `workflow_run`, what becomes of a job that timed out, or whose failure whyred cannot reproduce."""

import job_logs
import pytest
from hosted_project import BAD, workflow_run
from job_logs import FAILED, files, session, stamped, step
from loopback_github import zipped

PATH = ".github/workflows/ci.yml"
CUT_OFF = session().partition("tests/test_toll.py")[0] + "##[error]The operation was canceled.\n"


@pytest.fixture
def pull_with(origin, github):
    def pull_with(changed):
        limited = "on: pull_request\njobs: {test: {timeout-minutes: 5, steps: [{run: pytest}]}}"
        base = origin.commit({PATH: limited, "conftest.py": ""})
        head = origin.commit(changed)
        return github.add_pull(7, head, base, origin.merge(base, head))

    return pull_with


def test_a_job_that_timed_out_is_explained_and_one_that_was_cancelled_is_not(runner, github, pull_with):
    hanging = "def toll(axles):\n    while axles == 6:\n        pass\n    return 5\n"
    pull = pull_with(files() | {"toll.py": hanging, "tests/test_web.py": "def test_web():\n    1 / 0"})
    event = workflow_run(pull, "cancelled", path=PATH)
    github.add_job(stamped(step("pytest", CUT_OFF), minutes=2), "cancelled")
    assert runner.run_here(event).status == "skipped" and "git" not in github.calls
    github.add_job(stamped(step("pytest", CUT_OFF), minutes=5), "cancelled")
    runner.run_here(event, time_budget="12")
    [comment] = github.bodies(7)
    assert "test_lorry" in comment and "toll.py" in comment and "test_web" not in comment


def test_wheels_for_ubuntu_latest_are_not_downloaded(runner, github, pull):
    github.add_artifact("wheels-ubuntu-latest", zipped({"a.whl": ""}))
    assert runner.run(workflow_run(pull)).status == "skipped"
    assert "actions/download-artifact" not in github.calls
    github.add_artifact("unit-test-results", zipped({"a.txt": ""}))
    runner.run(workflow_run(pull))
    assert github.calls.count("actions/download-artifact") == 1


def test_a_file_that_the_merge_changed_is_linked_at_the_merge(runner, origin, github, pull):
    moved = origin.commit(
        {"shipping.py": "# Rates.\n\n\n" + origin.git("show", f"{pull['base']['sha']}:shipping.py") + "\n"},
        on=pull["base"]["sha"],
    )
    pull["merge_commit_sha"] = origin.merge(moved, pull["head"]["sha"])
    github.add_job(b"FAILED tests/test_shipping.py::test_heavy")
    runner.run_here(workflow_run(pull))
    line = 4 + BAD.splitlines().index("    band = min(weight // 10, 3)")
    assert f"/blob/{pull['merge_commit_sha']}/shipping.py#L{line}" in github.bodies(7)[0]


@pytest.mark.docker
@pytest.mark.parametrize(
    ("first", "inputs", "status", "said"),
    [
        ("pass", {"install": "echo no such package; exit 3"}, "error", "Set `install`"),
        ("import six_", {}, "not-reproduced", "set the input `install`"),
        (
            "import socket; socket.create_connection(('127.0.0.1', 9))",
            {},
            "not-reproduced",
            "set the input `network`",
        ),
    ],
    ids=["installing fails", "a package is missing", "a service is missing"],
)
def test_one_short_comment_names_the_input_to_set(
    runner, github, pull_with, project_image, first, inputs, status, said
):
    pull = pull_with(files(first))
    github.add_job(stamped(step("pytest", session(python="3.11").replace("platform", "") + FAILED)))
    assert (
        runner.run(workflow_run(pull), image=project_image, install_network="host", **inputs).status == status
    )
    [comment] = github.bodies(7)
    assert said in comment and len(comment) < 700 and job_logs.RED.partition("::")[0] not in comment
    runner.run(workflow_run(pull, "success", id=78))
    assert "**Resolved.**" in github.bodies(7)[0]
