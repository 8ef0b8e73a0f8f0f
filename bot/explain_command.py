"""`whyred explain`: check the arguments, run the engine, and write what it found."""

import argparse
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path

from whyred.bot import console, render, report_file
from whyred.bot.default_base import choose_base
from whyred.bot.git import git, github_links
from whyred.bot.redact import hide_values, redact
from whyred.bot.render.terminal import terminal
from whyred.bot.sandbox import SandboxSpec, open_sandbox
from whyred.engine import Assertion, Launcher, Options, Report, WhyredError, explain

_STANDARD_OUTPUT = Path("-")


def run(args: argparse.Namespace, pytest_args: Sequence[str], environ: Mapping[str, str]) -> int:
    # Whatever can be wrong with the arguments is found before minutes are spent on the tests.
    options = options_from(args, pytest_args)
    spec = sandbox_from(args, environ)
    _check_outputs(args)
    template = _read_template(args)
    default = None if args.base is not None or args.no_base else choose_base(options.root)
    options = replace(options, base=default.commit) if default else options
    known_secrets = {**environ, **(spec.env if spec else {})}
    try:
        with (
            console.Progress(sys.stderr, known_secrets, args.verbose) as progress,
            _launcher(options.root, spec, progress) as launcher,
        ):
            report = explain(options, launcher, progress)
    except WhyredError as error:
        console.show_error(error, sys.stderr, known_secrets)
        return 2
    report = redact(replace(report, base_chosen=default.chosen if default else ""), known_secrets)
    write_outputs(hide_values(report) if args.no_values else report, args, template, environ)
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
    )


def sandbox_from(args: argparse.Namespace, environ: Mapping[str, str]) -> SandboxSpec | None:
    if args.image is None:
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
    report: Report, args: argparse.Namespace, template: str | None, environ: Mapping[str, str]
) -> None:
    """The JSON comes first, so that a faulty template or a closed pipe does not lose the run."""
    if args.json:
        _write(args.json, report_file.dumps(report))
    stream = sys.stderr if _STANDARD_OUTPUT in (args.json, args.markdown) else sys.stdout
    text = terminal(report, colour=console.wants_colour(stream, environ), width=console.width(stream))
    try:
        if args.markdown:
            links = github_links(Path.cwd(), report.commit)
            markdown = render.markdown(report, links, template=template)
            _write(
                args.markdown, render.log_safe(markdown) if args.markdown == _STANDARD_OUTPUT else markdown
            )
    finally:
        print(text, end="", file=stream, flush=True)


def _launcher(
    root: Path, spec: SandboxSpec | None, progress: Callable[[str], None]
) -> AbstractContextManager[Launcher | None]:
    if spec is None:
        return nullcontext()
    # The whole repository goes in, since a part of a monorepo may depend on the others.
    top = Path(git(root, "rev-parse", "--show-toplevel") or root).resolve()
    return open_sandbox(top, root.resolve().relative_to(top).as_posix(), spec, progress)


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
