"""The triggers by which a person asks: a label on an issue, and a `/explain` comment."""

from whyred.bot.action import command, notices
from whyred.bot.action.command import Command
from whyred.bot.action.inputs import Misconfigured
from whyred.bot.action.plan import Explain, Job, Plan, Reply, Revision, Skip
from whyred.bot.action.revisions import revision_of
from whyred.bot.github.comment import Thread
from whyred.bot.issue import reproducer
from whyred.engine.errors import WhyredError


def plan_for_label(job: Job) -> Plan:
    event, label = job.context.event, job.inputs.label
    if event["action"] != "labeled" or (event.get("label") or {}).get("name", "").lower() != label.lower():
        return Skip(f"The event is not the adding of the label {label!r}.")
    # An issue template puts its labels on for any author, so the label alone proves nothing.
    sender = event["sender"]["login"]
    if job.client.access(sender) == "none":
        return Skip(f"{sender} has no triage rights in this repository.")
    return _plan_for_issue(job, Command())


def plan_for_comment(job: Job) -> Plan:
    event = job.context.event
    text, author = event["comment"]["body"] or "", event["comment"]["user"]["login"]
    if event["action"] != "created" or not command.is_command(text):
        return Skip("The event is not a new /explain comment.")
    if job.client.access(author) != "write":
        return Skip(f"{author} has no write access to this repository.")
    try:
        asked = command.parse(text)
    except WhyredError as error:
        return Reply(_thread(job), "error", notices.cannot_run(error))
    return _plan_for_pull(job, asked) if "pull_request" in event["issue"] else _plan_for_issue(job, asked)


def _thread(job: Job, head: str = "") -> Thread:
    issue = job.context.event["issue"]
    return Thread(issue["number"], "pull_request" in issue, head, job.context.run)


def _plan_for_pull(job: Job, asked: Command) -> Plan:
    pull = job.client.pull(job.context.event["issue"]["number"])
    if pull.from_fork:
        return Reply(_thread(job), "skipped", notices.fork_refused())
    _require_sandbox(job)
    revision = revision_of(pull, job.client, merged=pull.open)
    return Explain(
        _thread(job, pull.head), revision, asked.tests, assertions=asked.assertions, requested=True
    )


def _plan_for_issue(job: Job, asked: Command) -> Plan:
    _require_sandbox(job)
    thread, revision = _thread(job), Revision(job.context.commit, from_workspace=True)
    if asked.tests:
        return Explain(thread, revision, asked.tests, assertions=asked.assertions, requested=True)
    try:
        found = reproducer.find(asked.rest)
        if not found.script and not found.account.session.commands:
            # The body of the event, never a fresh one: the author may have edited it since.
            issue = job.context.event["issue"]
            found = reproducer.find(issue["body"] or "", issue.get("title") or "")
    except WhyredError as error:
        return Reply(thread, "error", notices.cannot_run(error))
    if not (found.script or found.tests or (found.account.is_promising and not found.syntax_error)):
        return Reply(thread, "no-reproducer", notices.no_reproducer(found, job.inputs.label))
    return Explain(
        thread, revision, found.tests, assertions=asked.assertions, reproducer=found, requested=True
    )


def _require_sandbox(job: Job) -> None:
    if not job.inputs.sandboxed:
        raise Misconfigured(
            "Code that an issue or a comment names never runs without the sandbox.",
            "Remove `sandbox: none` from this job.",
        )
