"""Run the engine on a checkout, in the sandbox unless the workflow turned it off."""

from dataclasses import replace
from pathlib import Path

from whyred.bot.action.inputs import Inputs, Misconfigured
from whyred.bot.action.plan import Explain, Job
from whyred.bot.action.revisions import Checkout
from whyred.bot.sandbox import SandboxSpec, explain_in
from whyred.engine import Explanation, Failure, Options, Report, WhyredError

REPRODUCER_FILE = "test_whyred_reproducer.py"


def run(job: Job, plan: Explain, checkout: Checkout) -> Report:
    inputs, top = job.inputs, checkout.clone.top
    module = plan.reproducer.test_module if plan.reproducer else None
    root = _root(top, inputs.working_directory)
    pytest_args, red_tests = inputs.pytest_args, plan.red_tests
    if module:
        # Naming a file stops pytest from finding the project's tests, and the green ones are evidence.
        suite = tuple(folder for folder in ("tests", "test") if (root / folder).is_dir())
        pytest_args, red_tests = (*(pytest_args or suite), REPRODUCER_FILE), (REPRODUCER_FILE,)
    options = replace(
        options_of(inputs, root, checkout.base),
        pytest_args=pytest_args,
        red_tests=red_tests,
        assertions=inputs.assertions + plan.assertions,
    )
    spec = (
        _sandbox_spec(inputs, {REPRODUCER_FILE: module.encode()} if module else {})
        if inputs.sandboxed
        else None
    )
    if plan.rerun:
        report = plan.rerun.explain(top, options, spec, job.console.log)
    else:
        report = explain_in(spec, top, options, job.console.log)
    report = replace(report, commit=checkout.commit)
    return _about_reproducer(report) if module else report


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


def _sandbox_spec(inputs: Inputs, extra_files: dict[str, bytes]) -> SandboxSpec:
    return SandboxSpec(
        image=inputs.image,
        python_version=inputs.python_version,
        install=inputs.install,
        env={"CI": "true", **inputs.env},
        network=inputs.network,
        install_network=inputs.install_network,
        extra_files=extra_files,
    )


def _in_repository(explanations: tuple[Explanation, ...]) -> tuple[Explanation, ...]:
    return tuple(each for each in explanations if each.file != REPRODUCER_FILE)


def _about_reproducer(report: Report) -> Report:
    """Keep only the reproducer's failures, and no place in a file to which no link can lead."""

    def in_repository(failure: Failure) -> Failure:
        explanations, always = _in_repository(failure.explanations), failure.unconditional
        return replace(
            failure,
            tests=tuple(sorted(failure.tests, key=lambda test: REPRODUCER_FILE not in test)),
            status="unexplained" if failure.status == "explained" and not explanations else failure.status,
            explanations=explanations,
            leads=_in_repository(failure.leads),
            suspects=tuple(each for each in failure.suspects if each.file != REPRODUCER_FILE),
            site=None if failure.site and failure.site.file == REPRODUCER_FILE else failure.site,
            unconditional=None if always and always.place.file == REPRODUCER_FILE else always,
        )

    own = [each for each in report.failures if any(REPRODUCER_FILE in test for test in each.tests)]
    if all(each.diagnosis and each.diagnosis.kind == "not-found" for each in own):
        raise WhyredError(
            "The reproducer was not run: pytest did not collect it, or the time ran out first.",
            "Check that no -k or -m option leaves it out, or raise time-budget.",
        )
    failing = (each for each in own if each.status != "not-reproduced")
    return replace(report, failures=tuple(map(in_repository, failing)))
