"""Which pull request an event is about, and whether a report belongs to it."""

import re

from whyred.bot.github.client import Client, Pull
from whyred.bot.github.clone import is_commit_id
from whyred.bot.github.comment import Thread
from whyred.bot.github.context import Context, Run
from whyred.engine.errors import WhyredError
from whyred.engine.report import Report

_QUEUE_BRANCH = re.compile(r"gh-readonly-queue/.+/pr-(\d+)-[0-9a-f]+$")


def pull_of_event(context: Context, client: Client) -> Pull | None:
    """The open pull request whose head the event's tests ran on."""
    event = context.event
    match context.event_name:
        case "pull_request":
            return Pull.from_json(event["pull_request"])
        case "push" if event["ref"].startswith("refs/heads/"):
            owner, branch = context.repository.partition("/")[0], event["ref"].removeprefix("refs/heads/")
            return _with_head(client.pulls_from(owner, branch), event["repository"]["id"], event["after"])
        case "workflow_run":
            # The payload's own list of pull requests is empty for forks, and too generous otherwise.
            run = event["workflow_run"]
            if (source := run["head_repository"]) and run["head_branch"]:
                pulls = client.pulls_from(source["owner"]["login"], run["head_branch"])
                return _with_head(pulls, source["id"], run["head_sha"])
    return None


def thread_of_build(context: Context, pull: Pull | None) -> Thread | None:
    run, queue_branch = context.run, context.event.get("merge_group", {}).get("head_ref")
    if finished := context.event.get("workflow_run"):
        run = Run(finished["id"], finished.get("run_attempt", 1))
        queue_branch = finished["head_branch"] if finished["event"] == "merge_group" else None
    if pull:
        return Thread(pull.number, is_pull=True, head=pull.head, run=run)
    if queued := _QUEUE_BRANCH.search(queue_branch or ""):
        return Thread(int(queued[1]), is_pull=True, run=run)
    return None


def check_belongs(report: Report, head: str, client: Client) -> None:
    """The report must be of the pull request's head, or of the merge that GitHub tests in its place."""
    commit = report.commit or ""
    if commit == head:
        return
    parents = client.parents(commit) if is_commit_id(commit) else []
    if len(parents) != 2 or head not in parents:
        raise WhyredError(
            f"The report is of commit {commit[:64] or '(none)'}, not of the pull request's head {head}.",
            "Make the report in a checkout of the pull request.",
        )


def _with_head(pulls: list[Pull], repository_id: int, commit: str) -> Pull | None:
    matching = [pull for pull in pulls if (pull.head_repository_id, pull.head) == (repository_id, commit)]
    return min(matching, key=lambda pull: pull.number, default=None)
