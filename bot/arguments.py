"""The flags of `whyred explain`."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path
from typing import get_args

from whyred.engine.options import Options, Step
from whyred.engine.report import OutsideKind

EXAMPLES = """\
examples:
  whyred                                         explain what pytest last left red
  whyred explain                                 run all tests and explain the red ones
  whyred explain -- tests/test_dates.py -k leap  pass arguments to pytest
  whyred explain --base main                     find the change since main that broke them
  whyred explain --assert 'grades.py:14:top>=0'  explain why this does not hold
  whyred explain --image python:3.12-slim        run the tests in a Docker sandbox
  whyred explain --ci-log job.log                run them there as that failed job did
  whyred explain --issue bug.md --no-sandbox     make a test of a bug report, and explain it
  whyred explain --json red.json --markdown red.md

exit status: 0 with a report, whatever it says; 2 if there could be none
"""


def add_explain_arguments(parser: argparse.ArgumentParser) -> None:
    defaults = Options(root=Path())
    group = parser.add_argument_group("what to explain")
    add = group.add_argument
    add("--python", metavar="EXE", help="the project's interpreter (default: its virtual environment)")
    base = group.add_mutually_exclusive_group()
    base.add_argument(
        "--base",
        metavar="REV",
        help="a git revision at which the tests were green "
        "(default: HEAD for uncommitted work, else where the branch left the default branch)",
    )
    base.add_argument("--no-base", action="store_true", help="compare with no earlier revision")
    add(
        "--assert",
        dest="assertions",
        action="append",
        default=[],
        metavar="FILE:LINE:EXPR",
        help="an expression that must hold just before that line; repeatable",
    )
    add(
        "--red",
        action="append",
        default=[],
        metavar="TEST_ID",
        help="a test known to be red, which spares running the whole suite; repeatable",
    )
    earlier = group.add_mutually_exclusive_group().add_argument
    earlier(
        "--last-red", action="store_true", help="what pytest last left red, in the environment that it used"
    )
    earlier(
        "--ci-log",
        type=Path,
        metavar="FILE",
        help="a failed job's log, or - for standard input: repeat that job in the sandbox",
    )
    earlier(
        "--issue",
        type=Path,
        metavar="FILE",
        help="a bug report in Markdown, or - for standard input; needs --image or --no-sandbox",
    )
    add("--shard", type=_shard, default=defaults.shard, metavar="I/N", help="explain the I-th of N shares")
    add(
        "--time-budget",
        type=_number(float, 1, 86400, "a number of seconds"),
        default=defaults.time_budget,
        metavar="SECONDS",
        help="then report the best so far (default: %(default)g)",
    )

    add(
        "--allow",
        action="append",
        default=[],
        choices=get_args(OutsideKind),
        metavar="KIND",
        help="let experiments use the tests' %(choices)s, which are disposable; repeatable",
    )

    add = parser.add_argument_group("output").add_argument
    add("--json", type=Path, metavar="FILE", help="write the report; - for standard output")
    add("--markdown", type=Path, metavar="FILE", help="write the comment; - for standard output")
    add("--template", type=Path, metavar="FILE", help="a Jinja2 template for --markdown")
    add("--no-values", action="store_true", help="show no values, error messages or changed lines")
    add("-v", "--verbose", action="store_true", help="log each step, also where there is no terminal")

    add = parser.add_argument_group("sandbox").add_argument
    add("--image", help="run the project in a container of this Docker image")
    add("--no-sandbox", action="store_true", help="let a bug report's code run on this machine")
    add("--install", metavar="COMMANDS", help="shell commands that install it there (default: detected)")
    add("--env", action="append", default=[], metavar="NAME[=VALUE]", help="let a variable in; repeatable")
    add("--network", metavar="NAME", help="the Docker network of the tests (default: none)")
    add("--install-network", metavar="NAME", help="the Docker network of the installation")
    add("--memory", type=_size, metavar="SIZE", help="the container's memory limit (default: 4g)")

    add = parser.add_argument_group("the search").add_argument
    for flag, kind, least, most, letter, text in (
        ("--seed", int, 0, 2**32 - 1, "N", "the same seed gives the same answer"),
        ("--generated-tests", int, 0, 100_000, "M", "new calls to generate"),
        ("--min-suspicion", float, 0, 1, "X", "skip lines with a lower Ochiai score"),
        ("--max-features", int, 1, 1000, "N", "values to consider at a line"),
        ("--max-combined", int, 1, 10, "K", "values that one condition may combine"),
    ):
        add(
            flag,
            type=_number(kind, least, most, "a whole number" if kind is int else "a number"),
            default=getattr(defaults, flag[2:].replace("-", "_")),
            metavar=letter,
            help=f"{text} (default: %(default)g)",
        )
    add(
        "--without",
        action="append",
        default=[],
        choices=get_args(Step),
        metavar="STEP",
        help="switch off one of: %(choices)s; repeatable",
    )


def _number(kind: Callable[[str], float], least: int, most: int, what: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if least <= kind(text) <= most:
                return kind(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{text!r} is not {what} from {least} to {most}")

    return parse


def _shard(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,4})/(\d{1,4})", text)
    if not found or not 1 <= int(found[1]) <= int(found[2]) <= 1000:
        raise argparse.ArgumentTypeError(f"{text!r} is not I/N with 1 <= I <= N <= 1000, such as 2/4")
    return int(found[1]), int(found[2])


def _size(text: str) -> str:
    if not re.fullmatch(r"[1-9]\d{0,6}[mg]", text.lower()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 512m or 4g")
    return text.lower()
