"""Writes what `whyred explain` found: to the terminal, as JSON and as Markdown."""

import argparse
import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

from whyred.bot import console, render, report_file
from whyred.bot.origin import github_links
from whyred.bot.redact import redact_text
from whyred.bot.render import Links
from whyred.bot.render.terminal import terminal
from whyred.engine import Report, WhyredError

STANDARD_STREAM = Path("-")

Around = Callable[[Links | None, bool], tuple[str, str]]
"""What is said of a bug report before and after its failure: as Markdown, or else as plain text."""


def write_outputs(
    report: Report,
    args: argparse.Namespace,
    template: str | None,
    environ: Mapping[str, str],
    around: Around | None = None,
) -> None:
    """The JSON comes first, so that a faulty template or a closed pipe does not lose the run."""

    def framed(text: str, links: Links | None, is_plain: bool) -> str:
        parts = around(links, is_plain) if around else ("", "")
        before, after = (redact_text(render.log_safe(each) if is_plain else each, environ) for each in parts)
        return "\n".join(filter(None, [before, text if report.failures or not before else "", after]))

    if args.json:
        _write(args.json, report_file.dumps(report))
    stream = sys.stderr if STANDARD_STREAM in (args.json, args.markdown) else sys.stdout
    text = terminal(report, colour=console.wants_colour(stream, environ), width=console.width(stream))
    try:
        if args.markdown:
            links = github_links(Path.cwd(), report.commit)
            markdown = framed(render.markdown(report, links, template=template), links, False)
            _write(args.markdown, render.log_safe(markdown) if args.markdown == STANDARD_STREAM else markdown)
    finally:
        print(framed(text, None, True), end="", file=stream, flush=True)


def check_outputs(args: argparse.Namespace) -> None:
    if args.json and args.markdown and os.path.realpath(args.json) == os.path.realpath(args.markdown):
        raise WhyredError("--json and --markdown name the same file.", "Give each its own.")
    for path in (args.json, args.markdown):
        if path in (None, STANDARD_STREAM):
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


def read_template(args: argparse.Namespace) -> str | None:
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
    if path == STANDARD_STREAM:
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
