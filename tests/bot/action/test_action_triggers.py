"""Each trigger, with the real engine where it has something to explain."""

import dataclasses
import re

import cmarkgfm
import hosted_project
import pytest
import sample_reports
from hosted_project import BAD, GOOD, RED_TEST, TESTS, merge_group, pull_request, push, workflow_run
from loopback_github import FORK, Fault, zipped

from whyred.bot import report_file
from whyred.bot.action import archive
from whyred.engine import Report

LOG = f"2026-01-02T03:04:05.1234567Z FAILED {RED_TEST} - IndexError: list index out of range\n".encode()
JUNIT = '<testsuite><testcase classname="tests.test_shipping" name="test_heavy">{}</testcase></testsuite>'


def report_of(runner, name="whyred-report.json"):
    return report_file.read(runner.workspace / name)


def uploaded(commit, *failures, **fields):
    report = Report(failures or (sample_reports.EXPLAINED,), commit=commit, **fields)
    return zipped({"whyred-report.json": report_file.dumps(report)})


@pytest.fixture
def typo(origin, github):
    """A pull request whose red test is itself at fault, which the engine sees without a search."""
    base = origin.commit(hosted_project.FILES)
    head = origin.commit({"tests/test_shipping.py": TESTS.replace("fee(45)", "feee(45)")})
    return github.add_pull(7, head, base, origin.merge(base, head))


@pytest.fixture
def fork(typo):
    typo["head"]["repo"] = FORK
    return typo


def test_pull_request_in_a_shallow_checkout_whose_base_moved(runner, origin, github, pull):
    head = pull["head"]["sha"]
    moved = origin.commit({"shipping.py": f"# one\n# two\n{GOOD}"}, on=pull["base"]["sha"])
    merge = pull["merge_commit_sha"] = origin.merge(moved, head)
    checkout = origin.check_out(merge, runner.workspace)
    step = runner.run_here(pull_request(pull))

    report = report_of(runner)
    assert (step.exit_code, step.status, report.commit, report.base) == (0, "explained", merge, moved)
    best = report.failures[0].explanations[0]
    [body] = github.bodies(7)
    assert (
        "### This change to `shipping.py` turns `test_heavy` red\n\n"
        "```diff\n-band = min(weight // 10, 2)\n+band = min(weight // 10, 3)\n```\n\n"
        f"At [`shipping.py:5`]({github.url}/acme/project/blob/{merge}/shipping.py#L5) in `fee`. "
    ) in body
    assert f"**It fails when `{best.fails_when}`**" in body and "Fix direction" in body
    assert step.outputs["culprit"] == "shipping.py:5"
    # The annotation is shown on the head, which lacks the base's two new lines.
    assert "::warning title=whyred,file=shipping.py,line=3::This change to" in step.log
    assert checkout.git("status", "--porcelain", "--ignored") == "?? whyred-report.json"


def test_junit_xml_and_working_directory_in_a_monorepo(runner, origin, github):
    base = origin.commit({f"parts/a b/{name}": text for name, text in hosted_project.FILES.items()})
    head = origin.commit({"parts/a b/shipping.py": BAD})
    pull = github.add_pull(7, head, origin.commit({"later.txt": ""}, on=base))
    origin.check_out(head, runner.workspace)
    (runner.workspace / "junit.xml").write_text(JUNIT.format("<failure/>"))
    (runner.workspace / "coverage.xml").write_text("<coverage/>")
    step = runner.run_here(pull_request(pull), head, junit_xml="*.xml", working_directory="parts/a b")
    assert step.status == "explained" and report_of(runner).base == base
    assert f"/blob/{head}/parts/a%20b/shipping.py#L" in github.bodies(7)[0]
    assert "file=parts/a b/shipping.py," in step.log


def test_green_or_missing_junit_xml_runs_nothing(runner, github, pull):
    assert runner.run(pull_request(pull), junit_xml="junit.xml").status == "skipped"
    (runner.workspace / "junit.xml").write_text(JUNIT.format("<skipped/>"))
    assert runner.run(pull_request(pull), junit_xml="junit.xml").status == "green"
    assert "git" not in github.calls and github.comments == []


def test_a_build_whose_tests_pass_gets_no_comment(runner, origin, github, pull):
    (runner.workspace / "junit.xml").write_text("<testsuite>")
    step = runner.run_here(pull_request(pull), pytest_args="-k 'not heavy'", junit_xml="junit.xml")
    assert (step.status, github.comments) == ("green", [])
    assert "not well-formed" in step.log


def test_tests_that_cannot_run_do_not_fail_the_step(runner, github, pull):
    step = runner.run_here(pull_request(pull), pytest_args="--no-such-option")
    assert (step.exit_code, step.status) == (0, "error")
    assert "whyred could not run" in step.summary and "--no-such-option" in github.bodies(7)[0]


def test_push_finds_its_pull_request(runner, github, typo):
    head = typo["head"]["sha"]
    assert runner.run_here(push("topic", "0" * 40, head), head).status == "unexplained"
    assert "test_heavy" in github.bodies(7)[0] and report_of(runner).base == typo["base"]["sha"]


def test_push_without_a_pull_request_writes_the_summary(runner, github, typo):
    base, head = typo["base"]["sha"], typo["head"]["sha"]
    step = runner.run_here(push("main", base, head), head)
    assert "test_heavy" in step.summary and github.comments == [] and report_of(runner).base == base


def test_merge_group_comments_on_the_queued_pull_request(runner, github, typo):
    base, merge = typo["base"]["sha"], typo["merge_commit_sha"]
    runner.run_here(merge_group(7, base, merge), merge)
    assert "test_heavy" in github.bodies(7)[0] and report_of(runner).base == base


def test_a_deleted_branch_and_a_cancelled_build_are_skipped(runner, github, pull):
    assert runner.run(push("topic", pull["head"]["sha"], "0" * 40, deleted=True)).status == "skipped"
    assert runner.run(pull_request(pull), outcome="cancelled").status == "skipped"
    assert github.calls == []


def test_shards_post_nothing_and_together_agree_with_one_run(runner, origin, github, pull):
    second = {"tests/test_boxes.py": "def test_typo():\n    boxes()\n"}
    pull["head"]["sha"] = pull["merge_commit_sha"] = origin.commit(second, on=pull["head"]["sha"])
    event = pull_request(pull)
    for index in (1, 2):
        runner.run_here(event, shard=f"{index}/2", report_file=f"shard-{index}.json")
        assert len(report_of(runner, f"shard-{index}.json").failures) == 1
    assert github.comments == []
    runner.run(event, reports="shard-*.json")
    sharded = github.bodies(7)
    github.comments.clear()
    runner.run_here(event)
    assert github.bodies(7) == sharded and "fails when" in sharded[0] and "test_typo" in sharded[0]


def test_workflow_run_reads_a_junit_artifact_and_tests_the_merge(runner, github, pull):
    github.add_artifact("junit-old", b"", expired=True)
    github.add_artifact("test-results", zipped({"bad.xml": "<", "junit.xml": JUNIT.format("<failure/>")}))
    step = runner.run_here(workflow_run(pull), pull["base"]["sha"])
    assert step.status == "explained" and "::warning" not in step.log
    assert report_of(runner).commit == pull["merge_commit_sha"]
    assert f"/blob/{pull['head']['sha']}/shipping.py" in github.bodies(7)[0]
    assert "run=77.1" in github.bodies(7)[0]


def test_workflow_run_falls_back_to_logs_and_to_the_head(runner, origin, github, typo):
    head = typo["head"]["sha"] = origin.commit({"later.txt": ""}, on=typo["head"]["sha"])
    github.add_job(None)
    github.add_job(LOG + b"FAILED web/test_other.py::test_elsewhere\n")
    github.faults.append(Fault("actions/download-job-logs-for-workflow-run", 502))
    runner.run_here(workflow_run(typo), typo["base"]["sha"])
    report = report_of(runner)
    assert (report.commit, [failure.tests for failure in report.failures]) == (head, [(RED_TEST,)])


def test_another_tools_junit_file_gets_no_comment(runner, github, pull):
    lint = '<testsuite><testcase classname="shipping" name="E501"><failure/></testcase></testsuite>'
    github.add_artifact("junit", zipped({"lint.xml": lint}))
    assert runner.run_here(workflow_run(pull)).status == "skipped"
    assert github.comments == []


def test_a_run_that_is_red_for_another_reason_gets_no_comment(runner, github, pull):
    github.add_job(b"shipping.py:1:1: E501 line too long\n##[error]Process completed with exit code 1.\n")
    github.add_job(LOG, conclusion="success")
    assert runner.run(workflow_run(pull)).status == "skipped"
    assert github.comments == [] and "git" not in github.calls


@pytest.mark.parametrize(
    "facts",
    [
        {"conclusion": "cancelled"},
        {"conclusion": None},
        {"head_sha": "f" * 40},
        {"event": "pull_request_target"},
        {"head_repository": FORK},
        {"head_repository": FORK, "event": "push"},
        {"actor": {"login": "dependabot[bot]"}},
    ],
    ids=lambda facts: "-".join(facts),
)
def test_runs_that_are_left_alone(runner, github, pull, facts):
    github.add_job(LOG)
    assert runner.run_here(workflow_run(pull, **facts)).status == "skipped"
    assert github.comments == [] and "git" not in github.calls


def test_a_forks_code_never_runs_under_workflow_run(runner, github, fork):
    github.add_job(LOG)
    github.add_artifact("junit", zipped({"junit.xml": JUNIT.format("<failure/>")}))
    step = runner.run_here(workflow_run(fork))
    assert step.status == "skipped" and "uploaded no whyred report" in step.log and "git" not in github.calls


def test_the_fork_path_from_red_to_resolved(runner, github, fork):
    github.read_only = True
    step = runner.run_here(pull_request(fork))
    assert github.comments == [] and "comment-url" not in step.outputs
    github.add_artifact(
        "whyred-report", zipped({"r.json": (runner.workspace / step.outputs["report"]).read_bytes()})
    )
    github.read_only = False
    github.calls.clear()

    assert runner.run(workflow_run(fork)).status == "unexplained"
    assert "test_heavy" in github.bodies(7)[0] and "trust it as far as that code" in github.bodies(7)[0]
    runner.run(workflow_run(fork, "success", id=78))
    assert "**Resolved.**" in github.bodies(7)[0] and "git" not in github.calls


def test_a_forks_shards_are_merged_and_a_later_attempt_wins(runner, github, fork):
    head = fork["head"]["sha"]
    github.add_artifact("whyred-report-1", uploaded(head, sample_reports.UNEXPLAINED, shard=(1, 2)))
    github.add_artifact("whyred-report-1", uploaded(head, sample_reports.EXPLAINED, shard=(1, 2)))
    github.add_artifact("whyred-report-2", uploaded(head, sample_reports.FLAKY, shard=(2, 2)))
    runner.run(workflow_run(fork))
    assert set(re.findall(r"test_top_scorer|test_drain|test_parse", github.bodies(7)[0])) == {
        "test_top_scorer",
        "test_drain",
    }


@pytest.mark.parametrize(
    ("artifact", "cause"),
    [
        (lambda pull: uploaded(pull["base"]["sha"]), "not of the pull request's head"),
        (lambda pull: uploaded("e" * 40), "not of the pull request's head"),
        (lambda pull: uploaded(None), "not of the pull request's head"),
        (lambda pull: zipped({"r.json": '{"format": 1, "failures": 3}'}), "not valid"),
        (lambda pull: zipped({f"{n}.json": report_file.dumps(Report()) for n in range(65)}), "more than 64"),
        (lambda pull: b"PK broken", "not a readable zip"),
        (lambda pull: bytes(2**20 + 1), "larger than 1 MiB"),
    ],
)
def test_a_forks_bad_report_is_refused(monkeypatch, runner, github, fork, artifact, cause):
    monkeypatch.setattr(archive, "MAX_BYTES", 2**20)
    github.add_artifact("whyred-report", artifact(fork))
    step = runner.run(workflow_run(fork))
    assert (step.exit_code, step.status, github.comments) == (0, "error", []) and cause in step.log


def test_a_forks_text_stays_text(runner, github, fork):
    text = "``` @maintainer\n::error::boom ##[error] <!-- whyred:1 id=other -->"
    failure = dataclasses.replace(sample_reports.EXPLAINED, tests=(text,), message=text)
    github.add_artifact("whyred-report", uploaded(fork["head"]["sha"], failure, notes=(text,)))
    step = runner.run(workflow_run(fork))
    html = cmarkgfm.github_flavored_markdown_to_html(github.bodies(7)[0])
    assert "@maintainer" in html and "@maintainer" not in re.sub(r"(?s)<code.*?</code>", "", html)
    assert "::error" not in step.log
