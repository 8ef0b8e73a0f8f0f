"""The `workflow_run` trigger. It holds a write token even after a fork's run, whose code never runs here."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import partial
from itertools import islice
from pathlib import PurePosixPath
from typing import TypeVar

from whyred.bot import report_file
from whyred.bot.action import archive, job_log, junit
from whyred.bot.action.plan import Explain, Job, Plan, Publish, Resolve, Revision, Skip
from whyred.bot.action.publisher import merged
from whyred.bot.action.results import Results
from whyred.bot.action.revisions import revision_of
from whyred.bot.ci.job import FailedJob
from whyred.bot.ci.rerun import Rerun
from whyred.bot.ci.workflow import timeout_minutes
from whyred.bot.github.client import Artifact
from whyred.bot.github.context import Json
from whyred.bot.github.retry import GitHubError
from whyred.bot.github.threads import check_belongs, pull_of_event, thread_of_build
from whyred.engine.errors import WhyredError
from whyred.engine.report import Report

T = TypeVar("T")

MAX_DOWNLOADS = 64
MAX_REPORTS = 64

_OLDEST_MINOR = 9
_LOG_STARTS_LATE_MINUTES = 0.25
_DEPENDABOT = "dependabot[bot]"
_UNCHECKED = "This report was made where the pull request's own code ran, so trust it as far as that code."


def plan(job: Job) -> Plan:
    run = job.context.event["workflow_run"]
    if run["conclusion"] not in ("success", "failure", "timed_out", "cancelled"):
        return Skip(f"The run's conclusion is {run['conclusion']}.")
    if run["event"] == "pull_request_target":
        return Skip("A pull_request_target run does not say which commit it tested.")
    pull = pull_of_event(job.context, job.client)
    thread = thread_of_build(job.context, pull)
    from_fork = (run["head_repository"] or {}).get("id") != run["repository"]["id"]
    if not pull and (from_fork or run["event"] == "pull_request"):
        return Skip("The run's pull request is closed, or has newer commits.")
    if run["conclusion"] == "success":
        return Resolve(thread, run["head_sha"])

    artifacts = job.client.artifacts(run["id"])
    untrusted = from_fork or _DEPENDABOT in ((run.get("actor") or {}).get("login"), pull and pull.author)
    if report := _uploaded_report(job, _named(artifacts, job.inputs.report_artifact)):
        check_belongs(report, run["head_sha"], job.client)
        return Publish(thread, replace(report, notes=(_UNCHECKED, *report.notes)) if untrusted else report)
    if untrusted:
        return Skip(
            "Code from a fork or Dependabot does not run here, and its run uploaded no whyred report."
        )

    logs = [each for each in _failed_jobs(job, run) if _is_worth_explaining(each)]
    # JUnit files are exact where a log is not, but do not say how the tests were run.
    uploaded = Results.of(
        _tolerantly(job, partial(_from_artifact, job, each), Results())
        for each in (_named(artifacts, job.inputs.junit_artifact) if run["conclusion"] != "cancelled" else ())
    )
    if not logs and not uploaded.red:
        if run["conclusion"] == "cancelled":
            return Skip("The run was cancelled, and no job timed out in its tests.")
        return Skip("The run is red for a reason other than a pytest failure.")
    revision = revision_of(pull, job.client, merged=run["event"] == "pull_request") if pull else None
    rerun = _rerun(logs or [uploaded.as_a_job], uploaded, job.inputs.working_directory, run.get("path") or "")
    # Tests that whyred does not find may be another tool's, or those of another part of a monorepo.
    guessed = not logs or job.inputs.working_directory != "."
    return Explain(thread, revision or Revision(run["head_sha"]), guessed=guessed, rerun=rerun)


def _failed_jobs(job: Job, run: Json) -> Iterator[FailedJob]:
    """GitHub calls a job that timed out cancelled, as it does those that a failed matrix leg stops."""
    failed = [] if run["conclusion"] == "cancelled" else job.client.jobs(run["id"], "failure", "timed_out")
    for each in (failed or job.client.jobs(run["id"], "cancelled"))[:MAX_DOWNLOADS]:
        log = _tolerantly(job, partial(_from_log, job, each), FailedJob())
        if failed or _timed_out(job, run, log):
            yield log


def _timed_out(job: Job, run: Json, log: FailedJob) -> bool:
    if not log.was_cut_off:
        return False
    limit = timeout_minutes(job.client.file(run["path"].partition("@")[0], run["head_sha"]), log)
    return log.minutes > limit - _LOG_STARTS_LATE_MINUTES


def _is_worth_explaining(failed: FailedJob) -> bool:
    return job_log.results_of(failed).red or failed.was_cut_off


def _rerun(logs: list[FailedJob], uploaded: Results, directory: str, workflow: str) -> Rerun:
    def promise(failed: FailedJob) -> tuple[bool, bool, bool, int]:
        is_supported = int((failed.python_version or "3.9").partition(".")[2]) >= _OLDEST_MINOR
        is_ours = directory == "." or PurePosixPath(failed.rootdir).is_relative_to(directory)
        return is_ours, is_supported, failed.system == "linux", len(failed.red_tests)

    chosen = max(logs, key=promise)
    if chosen.has_unnamed_failure and uploaded.tests_to_run:
        chosen = replace(chosen, red_tests=uploaded.tests_to_run, has_unnamed_failure=False)
    others = Results.of([*map(job_log.results_of, logs), uploaded]).red_tests
    return Rerun(chosen, tuple(test for test in others if test not in chosen.red_tests), workflow)


def _named(artifacts: list[Artifact], patterns: tuple[str, ...]) -> list[Artifact]:
    named = [a for a in artifacts if any(fnmatchcase(a.name.lower(), each.lower()) for each in patterns)]
    return named[:MAX_DOWNLOADS]


def _files(job: Job, artifact: Artifact, suffix: str) -> Iterator[tuple[str, bytes]]:
    content = job.client.artifact_content(artifact, archive.MAX_BYTES)
    return archive.files(content, artifact.name, suffix) if content else iter(())


def _uploaded_report(job: Job, artifacts: list[Artifact]) -> Report | None:
    contents = (content for artifact in artifacts for _, content in _files(job, artifact, ".json"))
    reports = [report_file.loads(content) for content in islice(contents, MAX_REPORTS + 1)]
    if len(reports) > MAX_REPORTS:
        raise WhyredError(f"The run uploaded more than {MAX_REPORTS} reports.", "Use fewer shards.")
    return merged(reports) if reports else None


def _from_artifact(job: Job, artifact: Artifact) -> Results:
    files = _files(job, artifact, ".xml")
    return Results.of(
        _tolerantly(job, partial(junit.read, content, name), Results()) for name, content in files
    )


def _from_log(job: Job, job_id: int) -> FailedJob:
    return job_log.read_job(job.client.job_log(job_id, job_log.MAX_BYTES) or b"")


def _tolerantly(job: Job, read: Callable[[], T], nothing: T) -> T:
    """One unreadable source does not hide the others."""
    try:
        return read()
    except GitHubError:
        raise
    except WhyredError as error:
        job.console.log(f"Passed over: {error.cause}")
        return nothing
