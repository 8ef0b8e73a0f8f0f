"""`whyred explain`: check the arguments, run the engine, and write what it found."""

import argparse
import os
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from whyred.bot import console, render, report_file
from whyred.bot.action import job_log, reproducer
from whyred.bot.action.decoding import marked_encoding
from whyred.bot.ci import last_run
from whyred.bot.ci.rerun import Rerun
from whyred.bot.default_base import choose_base
from whyred.bot.git import git, github_links
from whyred.bot.redact import hide_values, redact, redact_text
from whyred.bot.render.terminal import terminal
from whyred.bot.sandbox import SandboxSpec, launched
from whyred.engine import Assertion, Options, Report, WhyredError, explain

_STANDARD_OUTPUT = Path("-")


def run(args: argparse.Namespace, pytest_args: Sequence[str], environ: Mapping[str, str]) -> int:
    # Whatever can be wrong with the arguments is found before minutes are spent on the tests.
    options = options_from(args, pytest_args)
    spec = sandbox_from(args, environ)
    _check_outputs(args)
    template = _read_template(args)
    # The whole repository goes into a sandbox, since a part of a monorepo may depend on the others.
    top = Path(git(options.root, "rev-parse", "--show-toplevel") or options.root).resolve()
    rerun = _rerun_of(args.ci_log) if args.ci_log else None
    if args.last_red:
        last = last_run.nearest(options.root, top)
        options, rerun = last.fitted(options), last.rerun
    found = _reproducer_in(args.issue, args) if args.issue else None
    default = None if args.base is not None or args.no_base or found else choose_base(options.root)
    options = replace(options, base=default.commit) if default else options
    options = replace(options, red_tests=found.tests) if found else options
    known_secrets, answered = {**environ, **(spec.env if spec else {})}, None
    try:
        with console.Progress(sys.stderr, known_secrets, args.verbose) as progress:
            if rerun:
                report = rerun.explain(top, options, spec, progress)
            else:
                with launched(spec, top, options, progress) as (launcher, options):
                    if found and not found.tests:
                        from whyred.bot.issue.answering import answer  # late, since Jinja2 is slow to import

                        answered = answer(found, options, launcher, progress)
                    report = answered.report if answered else explain(options, launcher, progress)
    except WhyredError as error:
        console.show_error(error, sys.stderr, known_secrets)
        return 2
    report = redact(replace(report, base_chosen=default.chosen if default else ""), known_secrets)
    around = answered.around(github_links(options.root, report.commit)) if answered else ("", "")
    before, after = (redact_text(each, known_secrets) for each in around)
    write_outputs(hide_values(report) if args.no_values else report, args, template, environ, before, after)
    return 0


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


def write_outputs(
    report: Report,
    args: argparse.Namespace,
    template: str | None,
    environ: Mapping[str, str],
    before: str = "",
    after: str = "",
) -> None:
    """The JSON comes first, so that a faulty template or a closed pipe does not lose the run.

    `before` and `after` are Markdown about a bug report. Without a failure, they are all that is said.
    """
    if args.json:
        _write(args.json, report_file.dumps(report))
    stream = sys.stderr if _STANDARD_OUTPUT in (args.json, args.markdown) else sys.stdout
    text = terminal(report, colour=console.wants_colour(stream, environ), width=console.width(stream))
    is_shown = bool(report.failures or not before)
    text = "\n".join(filter(None, [_as_plain_text(before), text * is_shown, _as_plain_text(after)]))
    try:
        if args.markdown:
            links = github_links(Path.cwd(), report.commit)
            parts = [before, render.markdown(report, links, template=template) * is_shown, after]
            markdown = "\n".join(filter(None, parts))
            _write(
                args.markdown, render.log_safe(markdown) if args.markdown == _STANDARD_OUTPUT else markdown
            )
    finally:
        print(text, end="", file=stream, flush=True)


def _as_plain_text(markdown: str) -> str:
    return render.log_safe(
        re.sub(
            r"(?m)^<details><summary>(.*)</summary>$|^</details>\n|\*\*(?=\w)|(?<=[.,])\*\*", r"\1", markdown
        )
    )


def _content(path: Path, most: int, remedy: str) -> bytes:
    try:
        with nullcontext(sys.stdin.buffer) if path == _STANDARD_OUTPUT else path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise WhyredError(f"Cannot read {path}: {error.strerror}.", remedy) from None
    if len(data) > most:
        raise WhyredError(f"{path} is larger than {most >> 20} MiB.", remedy)
    return data


def _reproducer_in(issue: Path, args: argparse.Namespace) -> reproducer.Reproducer:
    if (args.image is None) != args.no_sandbox:
        raise WhyredError(
            "--issue runs a stranger's code, and takes one of --image and --no-sandbox.",
            "Add --image python:3.12, or read the code first and add --no-sandbox.",
        )
    data = _content(
        issue, 4 * reproducer.MAX_CHARACTERS, "Give the report's text, as `gh issue view` prints it."
    )
    return reproducer.find(data.decode(marked_encoding(data) or "utf-8", errors="replace"))


def _rerun_of(log: Path) -> Rerun:
    remedy = "Give the log of a job whose tests failed, as `gh run view --job ID --log` prints it."
    job = job_log.read_job(_content(log, job_log.MAX_BYTES, remedy))
    if not job_log.results_of(job).red and not job.was_cut_off:
        raise WhyredError(f"{log} shows no failed test.", remedy)
    # For tests that run on this machine. Libraries such as Hypothesis behave otherwise in CI.
    os.environ.setdefault("CI", "true")
    return Rerun(job)


def _check_outputs(args: argparse.Namespace) -> None:
    if args.json and args.markdown and os.path.realpath(args.json) == os.path.realpath(args.markdown):
        raise WhyredError("--json and --markdown name the same file.", "Give each its own.")
    for path in (args.json, args.markdown):
        if path in (None, _STANDARD_OUTPUT):
            continue
        is_new = not os.path.lexists(path)
        try:
            # Permissions do not tell of read-only mounts, so try. But a pipe must be opened just once.
            if not path.is_fifo():
                path.open("a").close()
            if is_new:
                path.unlink()
        except OSError as error:
            raise _unwritable(path, error) from None


def _read_template(args: argparse.Namespace) -> str | None:
    if args.template is None:
        return None
    if args.markdown is None:
        raise WhyredError("--template shapes the Markdown, which is not asked for.", "Add --markdown FILE.")
    try:
        template: str = args.template.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        reason = error.strerror if isinstance(error, OSError) else "it is not UTF-8"
        raise WhyredError(f"Cannot read {args.template}: {reason}.", "Give a Jinja2 file in UTF-8.") from None
    render.check_template(template)
    return template


def _write(path: Path, text: str) -> None:
    if path == _STANDARD_OUTPUT:
        sys.stdout.buffer.write(text.encode())
        sys.stdout.flush()
        return
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(path: Path, error: OSError) -> WhyredError:
    return WhyredError(
        f"Cannot write {path}: {error.strerror}.", "Name a file in a folder that you can write to."
    )
