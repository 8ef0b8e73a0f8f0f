"""The `/explain` comment: `/explain [TEST_ID ...] [FILE:LINE:EXPR]`."""

import re
from dataclasses import dataclass

from whyred.bot.decoding import lines_of
from whyred.bot.issue.reproducer import TEST_ID
from whyred.engine.errors import WhyredError
from whyred.engine.options import Assertion

_COMMAND = re.compile(r"/explain(?:\s+(.*))?", re.IGNORECASE)
_ASSERTION = re.compile(r"(?:--assert[ =]+)?([`'\"]?)([^\s:`]+\.py:\d+:.+)\1")


@dataclass(frozen=True)
class Command:
    tests: tuple[str, ...] = ()
    assertions: tuple[Assertion, ...] = ()
    rest: str = ""
    """The lines below the command."""


def is_command(comment: str) -> bool:
    return bool(_COMMAND.fullmatch(_first_line(comment)))


def parse(comment: str) -> Command:
    arguments = _first_line(comment)[len("/explain") :].strip()
    rest = "\n".join(lines_of(comment.strip())[1:])
    tests: list[str] = []
    while arguments:
        if assertion := _ASSERTION.fullmatch(arguments):
            return Command(tuple(tests), (Assertion.parse(assertion[2]),), rest)
        quote = arguments[0] if arguments[0] in "`'\"" else ""
        test = TEST_ID.match(arguments.removeprefix(quote))
        if not test:
            raise WhyredError(
                f"{arguments[:200]!r} is neither a test id nor an assertion.",
                "Write /explain, /explain tests/test_a.py::test_b or /explain FILE:LINE:EXPR.",
            )
        tests.append(test[0])
        arguments = test.string[test.end() :].removeprefix(quote).lstrip(", \t")
    return Command(tuple(tests), (), rest)


def _first_line(comment: str) -> str:
    return lines_of(comment.strip())[0].strip()
