"""The `whyred` command. Each subcommand imports what it needs only when it runs."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from whyred.bot import console, explain_command
from whyred.bot.arguments import EXAMPLES, add_explain_arguments
from whyred.bot.signals import Stopped, stoppable
from whyred.engine.errors import WhyredError

YOUNG_OBJECTS = 50_000


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise WhyredError(message, f"See `{self.prog} --help`.")


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A value that the terminal's encoding lacks must not cost the result.
            stream.reconfigure(errors="backslashreplace")
    try:
        with stoppable():
            return _run(list(sys.argv[1:] if argv is None else argv))
    except WhyredError as error:
        console.show_error(error, sys.stderr, os.environ)
        return 2
    except KeyboardInterrupt as stop:
        print("whyred: stopped.", file=sys.stderr)
        return stop.exit_code if isinstance(stop, Stopped) else 130
    except BrokenPipeError:
        # As in `whyred explain | head`. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception:
        import traceback

        # Shown like any error, since an exception's message can hold a secret too.
        remedy = "This is a bug in whyred. Please report it with the text above."
        console.show_error(WhyredError(traceback.format_exc().rstrip(), remedy), sys.stderr, os.environ)
        return 2


def script() -> int:
    """The installed script. The process is ours, so its garbage collector can be spared some work."""
    # Syntax trees and tables are many objects with few cycles.
    gc.set_threshold(YOUNG_OBJECTS)
    code = main()
    gc.freeze()
    return code


def _run(argv: list[str]) -> int:
    if not argv:
        from whyred.bot.ci import last_run

        argv = ["explain", "--last-red"] if last_run.exists_near(Path.cwd()) else []
    command = argv[0] if argv else ""
    pytest_args: list[str] = []
    if command == "explain" and "--" in argv:
        argv, pytest_args = argv[: argv.index("--")], argv[argv.index("--") + 1 :]
    parser = build_parser(command)
    args, unknown = parser.parse_known_args(argv)
    if unknown and args.command == "explain":
        raise WhyredError(
            f"unrecognized arguments: {' '.join(unknown)}",
            "Arguments for pytest go after `--`. For whyred's own, see `whyred explain --help`.",
        )
    if unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    if args.version:
        from importlib.metadata import version

        print("whyred", version("whyred"))
        return 0
    if args.command == "explain":
        return explain_command.run(args, pytest_args, os.environ)
    if args.command == "publish":
        from whyred.bot import publish

        return publish.run(args, os.environ)
    if args.command == "init":
        from whyred.bot import init_command

        return init_command.run(args.action)
    if args.command == "action" and args.phase:
        from whyred.bot.action import in_job

        return in_job.run(args.phase, os.environ)
    if args.command == "action":
        from whyred.bot import action

        return action.main(os.environ)
    parser.print_help(sys.stderr)
    return 2


def build_parser(command: str) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="whyred",
        description="Explains red pytest runs: the line, the failing condition, and a fix direction.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    explain = commands.add_parser(
        "explain",
        help="run the tests here and explain the red ones",
        usage="whyred explain [OPTIONS] [-- PYTEST_ARGS...]",
        description="Run the tests of the project in this folder, and explain the red ones.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add_explain_arguments(explain)
    publish_parser = commands.add_parser("publish", help="post reports as the one comment on GitHub")
    if command == "publish":
        from whyred.bot import publish

        publish.add_arguments(publish_parser)
    init = commands.add_parser("init", help="write the workflow that explains this repository's red runs")
    init.add_argument(
        "--action",
        default="OWNER/whyred@v1",
        metavar="USES",
        help="where to take whyred from (default: %(default)s)",
    )
    action = commands.add_parser(
        "action",
        help="the entry point of the GitHub Action",
        description="The entry point of the GitHub Action. It reads the INPUT_* and GITHUB_* variables.",
    )
    action.add_argument(
        "phase", nargs="?", choices=("base", "explain"), help="one part of the step in the failed job"
    )
    return parser
