"""The phases of the step that is added to the failed job itself. Only `base` is given the token."""

import traceback
from collections.abc import Mapping
from dataclasses import replace

from whyred.bot import report_file
from whyred.bot.action import build, notices
from whyred.bot.action.entry import read_job
from whyred.bot.action.explaining import options_of
from whyred.bot.action.inputs import Misconfigured
from whyred.bot.action.plan import Explain, Job
from whyred.bot.action.revisions import checked_out
from whyred.bot.ci import last_run
from whyred.bot.github.console import Console
from whyred.bot.redact import hide_values, redact, redact_text
from whyred.engine.errors import WhyredError


def run(phase: str, environ: Mapping[str, str]) -> int:
    console = Console(environ)
    try:
        job = read_job({**environ, "INPUT_SANDBOX": "none"})
        if job.context.event_name == "pull_request_target":
            raise Misconfigured(
                "whyred does not run on pull_request_target.", "Run the tests on pull_request."
            )
        if phase == "base":
            _fetch_base(job)
        else:
            _explain(job, environ)
    except WhyredError as error:
        console.annotate("warning", str(error))
        console.add_summary(redact_text(notices.cannot_run(error), environ))
    except Exception:  # The job is red already, and needs no second failure.
        console.log(traceback.format_exc())
        console.annotate("warning", "whyred crashed. Please report the traceback in this step's log.")
    return 0


def _fetch_base(job: Job) -> None:
    plan = build.plan(job)
    if isinstance(plan, Explain) and (job.context.workspace / ".git").exists():
        with checked_out(job, plan.revision) as checkout:
            job.console.set_output("base", checkout.base or "")


def _explain(job: Job, environ: Mapping[str, str]) -> None:
    inputs, top = job.inputs, job.context.workspace
    last = last_run.anywhere_in(top / inputs.working_directory)
    if not last:
        job.console.log("Nothing to do. pytest has left no red test in its cache.")
        return
    options = last.fitted(options_of(inputs, last.root, environ.get("INPUT_BASE") or None))
    report = last.rerun.explain(top, options, None, job.console.log)
    report = redact(replace(report, commit=report.commit or job.context.commit), environ)
    if report.failures:
        (top / inputs.report_file).parent.mkdir(parents=True, exist_ok=True)
        report_file.write(report if inputs.show_values else hide_values(report), top / inputs.report_file)
        job.console.set_output("report", inputs.report_file)
