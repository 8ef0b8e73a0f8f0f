"""From the event to a plan."""

from whyred.bot import report_file
from whyred.bot.action import build, finished_run, request
from whyred.bot.action.inputs import Misconfigured
from whyred.bot.action.plan import Job, Plan, Publish, Skip
from whyred.bot.action.publisher import merged
from whyred.bot.github.threads import check_belongs, pull_of_event, thread_of_build


def plan(job: Job) -> Plan:
    if job.inputs.reports:
        return _plan_for_reports(job)
    match job.context.event_name:
        case "pull_request" | "push" | "merge_group" | "schedule" | "workflow_dispatch":
            return build.plan(job)
        case "workflow_run":
            return finished_run.plan(job)
        case "issues":
            return request.plan_for_label(job)
        case "issue_comment":
            return request.plan_for_comment(job)
        case "pull_request_target":
            raise Misconfigured(
                "whyred does not run on pull_request_target, where a fork's code would meet a write token.",
                "Explain on pull_request and upload the report. A workflow_run job can then post it.",
            )
    raise Misconfigured(
        f"whyred does not know the event {job.context.event_name!r}.",
        "Run it on pull_request, push, merge_group, schedule, workflow_dispatch, workflow_run, issues "
        "or issue_comment.",
    )


def _plan_for_reports(job: Job) -> Plan:
    if not (paths := build.matching_files(job.context.workspace, job.inputs.reports)):
        return Skip(f"No file matches reports ({', '.join(job.inputs.reports)}).")
    report = merged([report_file.read(path) for path in paths])
    thread = thread_of_build(job.context, pull_of_event(job.context, job.client))
    if thread and thread.head:
        check_belongs(report, thread.head, job.client)
    return Publish(thread, report)
