"""Run the engine on a checkout, in the sandbox unless the workflow turned it off."""

from dataclasses import replace
from pathlib import Path

from whyred.bot.action.inputs import Inputs, Misconfigured
from whyred.bot.action.plan import Explain, Job
from whyred.bot.action.revisions import Checkout
from whyred.bot.issue.answering import Answer, answer
from whyred.bot.issue.reproducer import Reproducer
from whyred.bot.sandbox import SandboxSpec, launched
from whyred.engine import Options, Report, explain


def run(job: Job, plan: Explain, checkout: Checkout) -> Report:
    top, options, spec = checkout.clone.top, _options(job, plan, checkout), _sandbox_spec(job.inputs)
    if plan.rerun:
        report = plan.rerun.explain(top, options, spec, job.console.log)
    else:
        with launched(spec, top, options, job.console.log) as (launcher, options):
            report = explain(options, launcher, job.console.log)
    return replace(report, commit=checkout.commit)


def answer_issue(job: Job, plan: Explain, found: Reproducer, checkout: Checkout) -> Answer:
    options, spec = _options(job, plan, checkout), _sandbox_spec(job.inputs)
    with launched(spec, checkout.clone.top, options, job.console.log) as (launcher, options):
        return answer(found, options, launcher, job.console.log)


def _options(job: Job, plan: Explain, checkout: Checkout) -> Options:
    inputs = job.inputs
    return replace(
        options_of(inputs, _root(checkout.clone.top, inputs.working_directory), checkout.base),
        red_tests=plan.red_tests,
        assertions=inputs.assertions + plan.assertions,
        bisect=True,
        remote=checkout.clone,
    )


def options_of(inputs: Inputs, root: Path, base: str | None) -> Options:
    return Options(
        root=root,
        python=inputs.python,
        pytest_args=inputs.pytest_args,
        base=base,
        assertions=inputs.assertions,
        time_budget=inputs.time_budget,
        seed=inputs.seed,
        shard=inputs.shard,
        show_values=inputs.show_values,
        allow=inputs.allow,
    )


def _root(top: Path, directory: str) -> Path:
    root = (top / directory).resolve()
    if not root.is_dir() or not root.is_relative_to(top):
        raise Misconfigured(
            f"The working-directory {directory!r} is not a folder of the repository.",
            "Give the folder that pytest runs in, relative to the repository's top.",
        )
    return root


def _sandbox_spec(inputs: Inputs) -> SandboxSpec | None:
    if not inputs.sandboxed:
        return None
    return SandboxSpec(
        image=inputs.image,
        python_version=inputs.python_version,
        install=inputs.install,
        env={"CI": "true", **inputs.env},
        network=inputs.network,
        install_network=inputs.install_network,
    )
