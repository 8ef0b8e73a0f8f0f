"""The `workflow_run` trigger. It holds a write token even after a fork's run, whose code never runs here."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import partial
from itertools import islice

from whyred.bot import report_file
from whyred.bot.action import archive, job_log, junit
from whyred.bot.action.plan import Explain, Job, Plan, Publish, Resolve, Revision, Skip
from whyred.bot.action.publisher import merged
from whyred.bot.action.results import Results
from whyred.bot.action.revisions import revision_of
from whyred.bot.github.client import Artifact
from whyred.bot.github.retry import GitHubError
from whyred.bot.github.threads import check_belongs, pull_of_event, thread_of_build
from whyred.engine.errors import WhyredError
from whyred.engine.report import Report

MAX_DOWNLOADS = 64
MAX_REPORTS = 64

_DEPENDABOT = "dependabot[bot]"
_UNCHECKED = "This report was made where the pull request's own code ran, so trust it as far as that code."


def plan(job: Job) -> Plan:
    run = job.context.event["workflow_run"]
    if run["conclusion"] not in ("success", "failure", "timed_out"):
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

    results = _results(job, _named(artifacts, job.inputs.junit_artifact), run["id"])
    if not results.red:
        return Skip("The run is red for a reason other than a pytest failure.")
    revision = revision_of(pull, job.client, merged=run["event"] == "pull_request") if pull else None
    return Explain(thread, revision or Revision(run["head_sha"]), results.tests_to_run, guessed=True)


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


def _results(job: Job, artifacts: list[Artifact], run_id: int) -> Results:
    """From JUnit files, which are exact, or else from the logs of the failed jobs."""
    uploaded = Results.of(_tolerantly(job, partial(_from_artifact, job, each)) for each in artifacts)
    if uploaded.red:
        return uploaded
    jobs = job.client.failed_jobs(run_id)[:MAX_DOWNLOADS]
    return Results.of(_tolerantly(job, partial(_from_log, job, each)) for each in jobs)


def _from_artifact(job: Job, artifact: Artifact) -> Results:
    files = _files(job, artifact, ".xml")
    return Results.of(_tolerantly(job, partial(junit.read, content, name)) for name, content in files)


def _from_log(job: Job, job_id: int) -> Results:
    return job_log.read(job.client.job_log(job_id, job_log.MAX_BYTES) or b"")


def _tolerantly(job: Job, read: Callable[[], Results]) -> Results:
    """One unreadable source does not hide the others."""
    try:
        return read()
    except GitHubError:
        raise
    except WhyredError as error:
        job.console.log(f"Passed over: {error.cause}")
        return Results()
