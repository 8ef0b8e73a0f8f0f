"""The one comment, through the action's `reports` input and through `whyred publish`."""

import dataclasses
import os
import subprocess
import sys
from pathlib import Path

import pytest
import sample_reports
from hosted_project import pull_request
from hypothesis import given
from hypothesis import strategies as st
from loopback_github import TOKEN, Fault

from whyred.bot import report_file
from whyred.bot.github.context import Run
from whyred.bot.github.marker import Marker
from whyred.engine import Report

CONDITION = "top < stus[2].score"


@pytest.fixture
def save(runner, pull):
    def save(*failures, name="report.json", **fields):
        report = Report(failures, **{"commit": pull["merge_commit_sha"], **fields})
        report_file.write(report, runner.workspace / name)

    save(sample_reports.EXPLAINED)
    return save


@pytest.fixture
def post(runner, pull, save):
    event = pull_request(pull)
    return lambda **inputs: runner.run(event, reports="report*.json", **inputs)


@pytest.fixture
def publish(runner, pull, save):
    def publish(*arguments, unset=()):
        environ = {**runner.environ(pull_request(pull)), "GITHUB_TOKEN": TOKEN, "PATH": os.environ["PATH"]}
        command = [sys.executable, "-X", "importtime", Path(sys.executable).with_name("whyred"), "publish"]
        environ = {name: value for name, value in environ.items() if name not in unset}
        return subprocess.run(
            [*command, *arguments], cwd=runner.workspace, env=environ, capture_output=True, text=True
        )

    return publish


def test_the_comment_is_posted_with_marker_condition_and_permalink(post, github, pull):
    step = post()
    [body] = github.bodies(7)
    assert body.startswith(f"<!-- whyred:1 id=default state=red head={pull['head']['sha']} run=100.1 -->\n")
    assert f"{github.url}/acme/project/blob/{pull['head']['sha']}/grades.py#L14" in body
    assert CONDITION in body and CONDITION in step.summary
    url = github.comments[0]["html_url"]
    assert step.outputs == {"status": "explained", "report": "whyred-report.json", "comment-url": url}


def test_it_is_found_on_a_later_page_and_others_markers_are_ignored(post, save, github):
    pasted = "<!-- whyred:1 id=default state=red head= run=999.1 -->"
    others = [github.add_comment(7, pasted, "stranger"), github.add_comment(7, pasted, None)]
    others += [github.add_comment(7, f"Another workflow quotes {pasted}") for _ in range(110)]
    before = [each["body"] for each in others]
    post()
    save(sample_reports.FLAKY)
    assert post(run=101).status == "flaky"
    *untouched, body = github.bodies(7)
    assert untouched == before and "test_drain" in body and CONDITION not in body


def test_comment_ids_keep_comments_apart(post, github):
    for name in ("py3.12 --> api", "web", "py3.12 --> api"):
        post(comment_id=name)
    assert [Marker.of(body).id for body in github.bodies(7)] == ["py3.12 --> api", "web"]


def test_a_personal_token_finds_its_own_comment(post, github):
    github.login, github.personal_token = "maintainer", True
    post()
    post(run=101)
    assert len(github.bodies(7)) == 1


def test_an_app_is_told_to_name_its_login(post, github):
    github.login = "our-app[bot]"
    assert "Set comment-author to our-app[bot]" in post().log
    post(run=101, comment_author="our-app[bot]")
    assert len(github.bodies(7)) == 1


def test_a_green_build_resolves_the_comment_and_never_posts_one(post, runner, github, pull):
    assert runner.run(pull_request(pull), outcome="success").status == "green"
    assert github.bodies(7) == []
    post()
    runner.run(pull_request(pull), run=101, outcome="success")
    [body] = github.bodies(7)
    assert Marker.of(body).state == "resolved" and "**Resolved.**" in body and CONDITION not in body
    runner.run(pull_request(pull), run=102, outcome="success")
    assert github.bodies(7) == [body]


def test_a_missing_shard_does_not_resolve_it(post, save, github):
    post()
    save(shard=(1, 2))
    post(run=101)
    assert CONDITION in github.bodies(7)[0]


def test_a_run_of_an_older_commit_writes_nothing(post, github, pull):
    pull["head"]["sha"] = "f" * 40
    assert "comment-url" not in post().outputs
    assert github.bodies(7) == []


def test_an_older_run_yields_unless_it_is_run_again(post, save, github):
    post(run=105)
    save(sample_reports.FLAKY)
    post(run=100)
    assert CONDITION in github.bodies(7)[0]
    post(run=100, env_of_job={"GITHUB_RUN_ATTEMPT": "2"})
    assert "test_drain" in github.bodies(7)[0]


def test_two_jobs_that_post_at_once_leave_one_comment(post, github, pull):
    rival = Marker("default", "red", pull["head"]["sha"], Run(99))
    github.before_posting = lambda: github.add_comment(7, f"{rival}\nolder")
    post()
    [body] = github.bodies(7)
    assert CONDITION in body


@pytest.mark.parametrize(
    "fault",
    [
        Fault("issues/create-comment", 502, after_acting=True),
        Fault("issues/create-comment", 500, times=2),
        Fault("issues/create-comment", 403, "You have exceeded a secondary rate limit."),
        Fault("issues/list-comments", 429, "Too many requests"),
        Fault("pulls/get", 503),
    ],
    ids=lambda fault: f"{fault.operation}-{fault.status}",
)
def test_faults_are_retried_and_never_post_twice(post, github, fault):
    github.faults.append(fault)
    assert "comment-url" in post().outputs
    assert fault.times == 0 and len(github.bodies(7)) == 1


def test_a_lasting_fault_ends_in_the_summary(post, github):
    github.faults.append(Fault("issues/create-comment", 500, times=99))
    step = post()
    assert (step.exit_code, github.calls.count("issues/create-comment")) == (0, 5)
    assert CONDITION in step.summary and "GitHub answered 500" in step.summary


def test_a_read_only_token_falls_back_to_the_summary_with_a_hint(post, github):
    github.read_only = True
    step = post()
    assert (step.exit_code, step.status, github.bodies(7)) == (0, "explained", [])
    assert CONDITION in step.summary
    assert "workflow_run" in step.summary and "pull-requests: write" in step.summary


def test_a_huge_report_fits(post, save, github):
    failure = dataclasses.replace(sample_reports.EXPLAINED, message="é" * 5000)
    save(*(dataclasses.replace(failure, tests=(f"t.py::test_{n}_{'x' * 250}",)) for n in range(300)))
    post()
    [body] = github.bodies(7)
    assert len(body) < 65_536 and CONDITION in body


def test_secrets_stay_out_and_values_can_be_hidden(post, save, runner, github):
    save(dataclasses.replace(sample_reports.EXPLAINED, message=f"{TOKEN} and hunter2222 and 106.4"))
    step = post(env="DB_PASSWORD=hunter2222")
    everything = github.bodies(7)[0] + step.summary + (runner.workspace / "whyred-report.json").read_text()
    assert TOKEN not in everything and "hunter2222" not in everything and "106.4" in everything
    post(show_values="false")
    assert "106.4" not in github.bodies(7)[0]


def test_a_template_takes_the_place_of_the_comment(post, runner, github):
    (runner.workspace / "own.j2").write_text("Red: {{ report.failures | length }}")
    post(template="own.j2")
    assert github.bodies(7)[0].endswith("-->\nRed: 1\n")


def test_commenting_can_be_turned_off(post, github):
    assert CONDITION in post(comment="false").summary
    assert github.bodies(7) == []


def test_publish_merges_shards_and_imports_no_numerical_library(publish, save, github):
    save(sample_reports.EXPLAINED, name="1.json", shard=(1, 2))
    save(sample_reports.FLAKY, name="2.json", shard=(2, 2))
    done = publish("1.json", "2.json")
    [body] = github.bodies(7)
    assert done.returncode == 0 and github.comments[0]["html_url"] in done.stdout
    assert CONDITION in body and "test_drain" in body
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "github" in imported and not imported & {"numpy", "sklearn", "scipy"}


@pytest.mark.parametrize(("option", "number"), [("--pull-request", 7), ("--issue", 3)])
def test_publish_outside_a_workflow(publish, github, option, number):
    unset = ("GITHUB_EVENT_NAME", "GITHUB_EVENT_PATH", "GITHUB_REPOSITORY", "GITHUB_STEP_SUMMARY")
    done = publish("report.json", "--repository", "acme/project", option, str(number), unset=unset)
    assert done.returncode == 0 and CONDITION in github.bodies(number)[0]


@pytest.mark.parametrize(
    ("unset", "cause"),
    [
        (["GITHUB_TOKEN"], "no token"),
        (["GITHUB_EVENT_NAME", "GITHUB_STEP_SUMMARY"], "no pull request to post on"),
        (["GITHUB_STEP_SUMMARY"], "GitHub answered 403"),
    ],
)
def test_publish_says_why_it_cannot(publish, github, unset, cause):
    github.read_only = True
    done = publish("report.json", unset=unset)
    assert done.returncode == 2 and cause in done.stderr and "Traceback" not in done.stderr


@given(st.text(min_size=1), st.integers(0, 10**15), st.integers(1, 50))
def test_markers_round_trip_and_stay_one_html_comment(name, run, attempt):
    marker = Marker(name, "red", "a" * 40, Run(run, attempt))
    assert Marker.of(f"{marker}\ntext") == marker
    assert str(marker).count("--") == 2 and str(marker).isprintable()


def test_a_later_version_of_the_marker_is_still_recognised():
    assert Marker.of("<!-- whyred:2 colour=blue id=web -->") == Marker("web", "")
