"""`whyred explain`: check the arguments, run the engine, and write what it found.

The readers of issues and of CI's logs are imported only by the flows that use them.
"""

import argparse
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from whyred.bot import console
from whyred.bot.decoding import marked_encoding
from whyred.bot.default_base import choose_base
from whyred.bot.outputs import STANDARD_STREAM, Around, check_outputs, read_template, write_outputs
from whyred.bot.redact import hide_values, redact
from whyred.bot.sandbox import SandboxSpec, launched
from whyred.engine import Assertion, Options, Report, WhyredError, explain, git

if TYPE_CHECKING:
    from whyred.bot.ci.rerun import Rerun
    from whyred.bot.issue.reproducer import Reproducer

Progress = Callable[[str], None]
Flow = Callable[[Progress], tuple[Report, Around | None]]


def run(args: argparse.Namespace, pytest_args: Sequence[str], environ: Mapping[str, str]) -> int:
    # Whatever can be wrong with the arguments is found before minutes are spent on the tests.
    options, spec = options_from(args, pytest_args), sandbox_from(args, environ)
    check_outputs(args)
    template = read_template(args)
    # The whole repository goes into a sandbox, since a part of a monorepo may depend on the others.
    top = Path(git.answer(options.root, "rev-parse", "--show-toplevel") or options.root).resolve()
    flow = _of_an_issue(args, top, options, spec) if args.issue else _of_red_tests(args, top, options, spec)
    known_secrets = {**environ, **(spec.env if spec else {})}
    try:
        with console.Progress(sys.stderr, known_secrets, args.verbose) as progress:
            report, around = flow(progress)
    except WhyredError as error:
        console.show_error(error, sys.stderr, known_secrets)
        return 2
    report = redact(report, known_secrets)
    write_outputs(hide_values(report) if args.no_values else report, args, template, known_secrets, around)
    return 0


def _of_red_tests(args: argparse.Namespace, top: Path, options: Options, spec: SandboxSpec | None) -> Flow:
    rerun = _rerun_of(args.ci_log) if args.ci_log else None
    if args.last_red:
        from whyred.bot.ci import last_run

        last = last_run.nearest(options.root, top)
        options, rerun = last.fitted(options), last.rerun
    default = None if args.base is not None or args.no_base else choose_base(options.root)
    options = replace(options, base=default.commit) if default else options

    def flow(progress: Progress) -> tuple[Report, None]:
        if rerun:
            report = rerun.explain(top, options, spec, progress)
        else:
            with launched(spec, top, options, progress) as (launcher, fitted):
                report = explain(fitted, launcher, progress)
        return replace(report, base_chosen=default.chosen if default else ""), None

    return flow


def _of_an_issue(args: argparse.Namespace, top: Path, options: Options, spec: SandboxSpec | None) -> Flow:
    from whyred.bot.issue.answering import answer

    found = _reproducer_in(args.issue, args)

    def flow(progress: Progress) -> tuple[Report, Around | None]:
        with launched(spec, top, replace(options, red_tests=found.tests), progress) as (launcher, fitted):
            if found.tests:
                return explain(fitted, launcher, progress), None
            answered = answer(found, fitted, launcher, progress)
            return answered.report, answered.around

    return flow


def options_from(args: argparse.Namespace, pytest_args: Sequence[str]) -> Options:
    return Options(
        python=args.python,
        pytest_args=tuple(pytest_args),
        red_tests=tuple(args.red),
        base=args.base,
        assertions=tuple(map(Assertion.parse, args.assertions)),
        time_budget=args.time_budget,
        seed=args.seed,
        generated_tests=args.generated_tests,
        min_suspicion=args.min_suspicion,
        max_features=args.max_features,
        max_combined=args.max_combined,
        without=frozenset(args.without),
        shard=args.shard,
        show_values=not args.no_values,
        allow=frozenset(args.allow),
        bisect=not args.no_base,
    )


def sandbox_from(args: argparse.Namespace, environ: Mapping[str, str]) -> SandboxSpec | None:
    # What a log says to run is run only in the sandbox, so there is one unless an interpreter is named.
    if args.image is None and (not args.ci_log or args.python):
        for name in ("install", "env", "network", "install_network", "memory"):
            if getattr(args, name):
                flag = "--" + name.replace("_", "-")
                raise WhyredError(
                    f"{flag} is for the sandbox.", "Add --image, such as --image python:3.12-slim."
                )
        return None
    if args.python:
        raise WhyredError(
            "--python cannot go with --image.", "The sandbox has its own Python: drop one of them."
        )
    env = {}
    for setting in args.env:
        name, given, value = setting.partition("=")
        if not name or not (given or name in environ):
            raise WhyredError(
                f"The variable {name!r} of --env is not set.", "Export it, or write NAME=VALUE."
            )
        env[name] = value if given else environ[name]
    return SandboxSpec(
        image=args.image,
        install=args.install,
        env=env,
        network=args.network,
        install_network=args.install_network,
        memory=args.memory or SandboxSpec.memory,
        lifetime_seconds=SandboxSpec.install_seconds + 2 * args.time_budget,
    )


def _content(path: Path, most: int, remedy: str) -> bytes:
    try:
        with nullcontext(sys.stdin.buffer) if path == STANDARD_STREAM else path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise WhyredError(f"Cannot read {path}: {error.strerror}.", remedy) from None
    if len(data) > most:
        raise WhyredError(f"{path} is larger than {most >> 20} MiB.", remedy)
    return data


def _reproducer_in(issue: Path, args: argparse.Namespace) -> "Reproducer":
    from whyred.bot.issue import reproducer

    if (args.image is None) != args.no_sandbox:
        raise WhyredError(
            "--issue runs a stranger's code, and takes one of --image and --no-sandbox.",
            "Add --image python:3.12, or read the code first and add --no-sandbox.",
        )
    data = _content(
        issue, 4 * reproducer.MAX_CHARACTERS, "Give the report's text, as `gh issue view` prints it."
    )
    return reproducer.find_as_printed(data.decode(marked_encoding(data) or "utf-8", errors="replace"))


def _rerun_of(log: Path) -> "Rerun":
    from whyred.bot.action import job_log
    from whyred.bot.ci.rerun import Rerun

    remedy = "Give the log of a job whose tests failed, as `gh run view --job ID --log` prints it."
    job = job_log.read_job(_content(log, job_log.MAX_BYTES, remedy))
    if not job_log.results_of(job).red and not job.was_cut_off:
        raise WhyredError(f"{log} shows no failed test.", remedy)
    # For tests that run on this machine. Libraries such as Hypothesis behave otherwise in CI.
    os.environ.setdefault("CI", "true")
    return Rerun(job)
