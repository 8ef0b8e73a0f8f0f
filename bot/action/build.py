"""The triggers under which whyred is part of the build: `pull_request`, `push` and `merge_group`."""

import glob
from pathlib import Path

from whyred.bot.action import junit
from whyred.bot.action.plan import Explain, Job, Plan, Resolve, Revision, Skip
from whyred.bot.action.results import Results
from whyred.bot.ci.rerun import Rerun
from whyred.bot.github.client import Pull
from whyred.bot.github.clone import is_commit_id
from whyred.bot.github.context import Context
from whyred.bot.github.retry import GitHubError
from whyred.bot.github.threads import pull_of_event, thread_of_build
from whyred.engine.errors import WhyredError


def plan(job: Job) -> Plan:
    context, inputs = job.context, job.inputs
    if inputs.outcome not in ("success", "failure"):
        return Skip(f"The tests' outcome is {inputs.outcome}.")
    if context.event.get("deleted"):
        return Skip("The push deleted the branch.")
    try:
        pull = pull_of_event(context, job.client)
    except GitHubError as error:
        job.console.annotate("warning", str(error))
        pull = None
    thread = thread_of_build(context, pull)
    if inputs.outcome == "success":
        return Resolve(thread, context.commit)
    results = None
    if inputs.junit_xml:
        if not (paths := matching_files(context.workspace, inputs.junit_xml)):
            reason = f"No file matches junit-xml ({', '.join(inputs.junit_xml)}), so the tests did not run."
            job.console.annotate("notice", reason)
            return Skip(reason)
        results = _read_results(job, paths)
        if results and not results.red:
            return Resolve(thread, context.commit)
    return Explain(thread, _revision(context, pull), rerun=Rerun(results.as_a_job) if results else None)


def matching_files(workspace: Path, patterns: tuple[str, ...]) -> list[Path]:
    found = (
        workspace / name
        for pattern in patterns
        for name in sorted(glob.glob(pattern, root_dir=workspace, recursive=True))
    )
    return [path for path in dict.fromkeys(found) if path.is_file()]


def _read_results(job: Job, paths: list[Path]) -> Results | None:
    """None if the files do not tell, and the whole suite must run."""
    parts = []
    try:
        for path in paths:
            with path.open("rb") as file:
                try:
                    parts.append(junit.read(file.read(junit.MAX_BYTES + 1), path.name))
                except junit.NotJUnit as error:  # `*.xml` also matches coverage reports
                    job.console.log(error.cause)
    except (WhyredError, OSError) as error:
        job.console.annotate("warning", f"{error}\nThe whole suite is run instead.")
        return None
    return Results.of(parts) if parts else None


def _revision(context: Context, pull: Pull | None) -> Revision:
    if pull:
        return Revision(context.commit, pull_base=pull.base, pull_head=pull.head, from_workspace=True)
    base = context.event.get("merge_group", {}).get("base_sha") or context.event.get("before") or ""
    return Revision(context.commit, base if is_commit_id(base) else None, from_workspace=True)
