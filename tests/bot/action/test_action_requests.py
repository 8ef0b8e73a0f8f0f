"""Labelled issues and /explain comments."""

import pytest
from hosted_project import GOOD, RED_TEST, commented, labelled
from loopback_github import FORK

from whyred.bot import report_file
from whyred.bot.github.marker import Marker

CRASH = "```python\nfrom shipping import fee\nfee(45)\n```\n"


@pytest.fixture
def ask(runner, pull, project_image):
    """Run in the real sandbox, on a default branch that has the bug."""

    def ask(event, commit=pull["head"]["sha"], **inputs):
        sandbox = {"image": project_image, "install": "true", "install_network": "none"}
        return runner.run(event, commit, **sandbox | inputs)

    return ask


@pytest.mark.parametrize(
    "event",
    [
        labelled(CRASH, sender="contributor"),
        labelled(CRASH, sender="stranger"),
        labelled(CRASH, label="bug"),
        commented("/explain", body=CRASH, author="triager"),
        commented("/explain", body=CRASH, author="stranger"),
        commented("Shall we /explain it?", body=CRASH),
    ],
)
def test_only_those_with_the_rights_are_obeyed(runner, github, event):
    assert runner.run(event).status == "skipped"
    assert github.comments == [] and "git" not in github.calls


@pytest.mark.parametrize("event", [labelled(CRASH), commented("/explain", body=CRASH)])
def test_an_issues_code_never_runs_without_the_sandbox(runner, github, event):
    step = runner.run_here(event)
    assert step.exit_code == 2 and "never runs without the sandbox" in step.log and "git" not in github.calls


@pytest.mark.parametrize("body", [None, "It is broken, @maintainer."])
def test_without_a_reproducer_it_asks_for_one(runner, github, body):
    assert runner.run(labelled(body, label="Why"), label="why").status == "no-reproducer"
    [comment] = github.bodies(3)
    assert "found no reproducer" in comment and "```python" in comment and "`why` label" in comment


def test_invalid_code_is_pointed_out(runner, github):
    runner.run(labelled("```python\nfee(45\n```"))
    assert "was never closed" in github.bodies(3)[0]


def test_a_mistyped_command_is_answered_beside_the_builds_comment(runner, github, pull):
    explanation = github.add_comment(7, f"{Marker('default', 'red')}\nWhy it is red")["body"]
    assert runner.run(commented("/explain please", pull)).exit_code == 0
    first, reply = github.bodies(7)
    assert first == explanation and "neither a test id nor an assertion" in reply


def test_the_command_does_not_run_a_forks_code(runner, github, pull):
    pull["head"]["repo"] = FORK
    assert runner.run(commented("/explain", pull)).status == "skipped"
    assert "does not run code from a fork" in github.bodies(7)[0] and "git" not in github.calls


@pytest.mark.docker
def test_an_issue_that_fails_otherwise_than_reported(ask, runner, github):
    assert ask(labelled(f"{CRASH}\nKeyError: 45")).status == "explained"
    [comment] = github.bodies(3)
    assert "The issue shows `KeyError`, but here the reproducer fails with `IndexError`" in comment
    assert "/shipping.py#L" in comment and "def test_reproducer" in comment and "test_heavy" not in comment


@pytest.mark.docker
def test_a_reproducer_that_does_not_fail(ask, github, pull):
    assert ask(labelled(f"{CRASH}IndexError: oops"), pull["base"]["sha"]).status == "not-reproduced"
    assert "does not fail" in github.bodies(3)[0] and "reports `IndexError`" in github.bodies(3)[0]


@pytest.mark.docker
def test_the_command_may_bring_the_reproducer_as_a_test(ask, github):
    test = "```python\nfrom shipping import fee\n\ndef test_mine():\n    assert fee(50) == 12\n```"
    assert ask(commented(f"/explain\n{test}", body="It is broken.")).status == "explained"
    assert "test_mine" in github.bodies(3)[0]


@pytest.mark.docker
def test_the_command_on_a_pull_request_with_a_test_and_an_assertion(ask, runner, github, pull):
    assert ask(commented(f"/explain {RED_TEST} shipping.py:4:band < 3", pull)).status == "explained"
    report = report_file.read(runner.workspace / "whyred-report.json")
    assert (report.commit, report.assertions) == (pull["merge_commit_sha"], ("shipping.py:4:band < 3",))
    assert "test_heavy" in github.bodies(7)[0]


@pytest.mark.docker
def test_whoever_asked_hears_of_a_failed_installation(ask, github):
    step = ask(labelled(CRASH), install="echo '::error::no such package'; exit 3")
    assert (step.exit_code, step.status) == (0, "error") and "no such package" in github.bodies(3)[0]
    assert "\n::error" not in step.log


@pytest.mark.docker
def test_history_is_fetched_to_find_the_commit_and_the_fix(ask, origin, github, pull):
    later = origin.commit({"notes.txt": ""}, on=pull["head"]["sha"])
    assert ask(labelled("`fee(45)` dies in shipping 2.0"), later).outputs["culprit"] == "shipping.py:3"
    assert f"/commit/{pull['head']['sha']})" in github.bodies(3)[0]
    origin.git("tag", "v2.0", later)
    fix = origin.commit({"shipping.py": GOOD})
    only_a_title = labelled(None, title="`fee(45)` dies in shipping 2.0")
    assert ask(only_a_title, origin.commit({})).status == "not-reproduced"
    assert "fixed since" in github.bodies(3)[0] and f"/commit/{fix})" in github.bodies(3)[0]
