"""One run of the action: read the inputs, make a plan, carry it out, set the outputs."""

import posixpath
import traceback
from collections.abc import Mapping
from dataclasses import replace
from typing import get_args

from whyred.bot import report_file
from whyred.bot.action import explaining, notices, triggers
from whyred.bot.action.annotations import annotate
from whyred.bot.action.inputs import Inputs, Misconfigured
from whyred.bot.action.plan import Explain, Job, Plan, Publish, Reply, Resolve, Skip
from whyred.bot.action.publisher import Publisher
from whyred.bot.action.revisions import checked_out
from whyred.bot.github.client import Client
from whyred.bot.github.comment import Comments, Thread
from whyred.bot.github.console import Console
from whyred.bot.github.context import Context
from whyred.bot.github.retry import GitHubError
from whyred.bot.issue.answering import Answer
from whyred.bot.redact import hide_values, redact, redact_text
from whyred.bot.render import Links
from whyred.engine.errors import WhyredError
from whyred.engine.report import Report, Status


def run(environ: Mapping[str, str]) -> int:
    console = Console(environ)
    status, exit_code = "error", 0
    try:
        job = read_job(environ)
        # What the workflow hands to the tests may be secret, whatever the variable that it came in.
        action = _Action(job, {**environ, **job.inputs.env})
        status = action.carry_out(triggers.plan(job))
    except WhyredError as error:
        exit_code = 2 if isinstance(error, Misconfigured) else 0
        console.annotate("error" if exit_code else "warning", str(error))
        console.add_summary(redact_text(notices.cannot_run(error), environ))
    except Exception:  # A bug of ours is no reason to fail someone's build.
        console.log(traceback.format_exc())
        console.annotate("warning", "whyred crashed. Please report the traceback in this step's log.")
    console.set_output("status", status)
    return exit_code


def read_job(environ: Mapping[str, str]) -> Job:
    try:
        context = Context.read(environ)
        inputs = Inputs.read(environ, context.workspace)
    except WhyredError as error:
        raise Misconfigured(error.cause, error.remedy) from None
    return Job(context, inputs, Client(context, inputs.github_token), Console({**environ, **inputs.env}))


class _Action:
    """Each method returns the `status` output."""

    def __init__(self, job: Job, environ: Mapping[str, str]) -> None:
        self._job, self._environ = job, environ
        comments = Comments(job.client, job.inputs.comment_author)
        self._publisher = Publisher(
            job.context, environ, job.console, comments, job.inputs.comment_id, job.inputs.template
        )

    def carry_out(self, plan: Plan) -> str:
        match plan:
            case Skip(reason):
                self._job.console.log(f"Nothing to do. {reason}")
                return "skipped"
            case Resolve(thread, commit):
                self._output_url(self._publisher.resolve(self._where(thread), commit))
                return "green"
            case Reply(thread, status, text):
                self._output_url(self._publisher.reply(self._where(thread), text))
                return status
            case Publish(thread, report):
                return self._publish(thread, self._saved(report))
            case Explain():
                return self._explain(plan)

    def _explain(self, plan: Explain) -> str:
        job = self._job
        try:
            with checked_out(job, plan.revision) as checkout:
                if plan.reproducer and plan.thread and not plan.red_tests:
                    return self._answer_issue(
                        plan.thread, explaining.answer_issue(job, plan, plan.reproducer, checkout)
                    )
                report = explaining.run(job, plan, checkout)
                report = _without_unknown_tests(report) if plan.guessed else report
                if plan.rerun and not report.failures:
                    return self.carry_out(Skip("pytest finds none of the run's red tests here."))
                report = self._saved(report)
                # Under other events, annotations would land on the default branch's tip.
                if plan.revision.from_workspace and not plan.requested:
                    annotate(job.console, report, checkout.clone, plan.revision.pull_head)
        except WhyredError as error:
            if not plan.thread or isinstance(error, Misconfigured | GitHubError):
                raise
            job.console.annotate("warning", str(error))
            if plan.requested:
                return self.carry_out(Reply(plan.thread, "error", notices.cannot_run(error)))
            self._output_url(self._publisher.cannot_run(self._where(plan.thread), error))
            return "error"
        status = self._publish(plan.thread, report)
        if status == "green" and plan.requested and plan.thread:
            return self.carry_out(Reply(plan.thread, status, notices.nothing_red(checkout.commit)))
        return status

    def _answer_issue(self, thread: Thread, answer: Answer) -> str:
        context, report = self._job.context, self._saved(answer.report)
        around = answer.around(Links(context.server_url, context.repository, report.commit or ""))
        before, after = (redact_text(each, self._environ) for each in around)
        if not report.failures:
            return self.carry_out(Reply(thread, answer.status, f"{before}\n{after}"))
        return self._publish(thread, report, before, after)

    def _publish(self, thread: Thread | None, report: Report, before: str = "", after: str = "") -> str:
        self._output_url(self._publisher.report(self._where(thread), report, before, after))
        for culprit in [each for failure in report.failures for each in failure.culprits][:1]:
            path = posixpath.normpath(posixpath.join(report.directory, culprit.file))
            self._job.console.set_output("culprit", f"{path}:{culprit.line}")
        statuses = {failure.status for failure in report.failures}
        nothing_red = "unexplained" if report.budget_hit else "green"
        return next((status for status in get_args(Status) if status in statuses), nothing_red)

    def _saved(self, report: Report) -> Report:
        """The report as others may see it, which is also written to the report file."""
        inputs = self._job.inputs
        report = redact(report, self._environ)
        report = report if inputs.show_values else hide_values(report)
        path = self._job.context.workspace / inputs.report_file
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Misconfigured(f"Cannot write {path}: {error.strerror}.", "Change report-file.") from None
        report_file.write(report, path)
        self._job.console.set_output("report", inputs.report_file)
        return report

    def _where(self, thread: Thread | None) -> Thread | None:
        # A shard knows only part of the answer. The job that merges the shards posts it.
        inputs = self._job.inputs
        return thread if inputs.comment and inputs.shard == (1, 1) else None

    def _output_url(self, url: str) -> None:
        if url:
            self._job.console.set_output("comment-url", url)


def _without_unknown_tests(report: Report) -> Report:
    known = (each for each in report.failures if not (each.diagnosis and each.diagnosis.kind == "not-found"))
    return replace(report, failures=tuple(known))
