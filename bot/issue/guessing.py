"""For a report with an input and no code: finds the call that goes as the report says."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from whyred.bot.issue import claims, expectation, values
from whyred.bot.issue.account import Account
from whyred.bot.issue.rehearsal import Outcome, Rehearsal
from whyred.bot.issue.scripts import data_blocks

MOST_INPUTS, LONGEST_INPUT = 8, 4000
# Errors that nobody raises on purpose, and that a text given to the wrong function seldom causes.
CRASHES = (
    "IndexError",
    "KeyError",
    "RecursionError",
    "UnboundLocalError",
    "ZeroDivisionError",
    "AssertionError",
)


@dataclass(frozen=True)
class Call:
    function: str
    script: str


def entered_function(account: Account, packages: Sequence[str]) -> str:
    """The first public function of the project in the traceback, with its module."""
    for file, function in account.frames:
        parts = file.replace("\\", "/").removesuffix(".py").removesuffix("/__init__").split("/")
        start = max((at for at, part in enumerate(parts) if part in packages), default=None)
        if start is not None and not function.startswith("_") and all(map(str.isidentifier, parts[start:])):
            return ".".join([*parts[start:], function])
    return ""


def inputs_in(account: Account) -> list[str]:
    quoted = (
        each.unquoted for each in values.in_report(account.pieces) if each.is_quoted and each.role != "wanted"
    )
    unescaped = (each.replace("\\n", "\n") for each in quoted)
    empty = [""] if re.search(r"(?i)\bempty (?:string|input|text)", account.text) else []
    texts = dict.fromkeys([*empty, *(each.text for each in data_blocks(account)), *unescaped])
    return [each for each in texts if len(each) <= LONGEST_INPUT][:MOST_INPUTS]


def likeliest_call(account: Account, rehearsal: Rehearsal) -> Call | None:
    inputs = inputs_in(account)
    if not inputs:
        return None
    in_traceback = [function for _, function in account.frames]
    mentioned = list(dict.fromkeys([*in_traceback, *re.findall(r"[A-Za-z_]\w{2,40}", account.text[:8000])]))
    quoted = values.in_report(account.pieces)

    def goes_as_reported(given: str, outcome: Outcome, is_mentioned: bool) -> bool:
        if not outcome.error:
            # Handing the input back is what any number of functions do.
            return outcome.text.strip() != given.strip() and expectation.is_quoted(outcome, quoted)
        if outcome.error in account.errors:
            return (
                outcome.raised_in in in_traceback
                if in_traceback
                else is_mentioned or outcome.error in CRASHES
            )
        return is_mentioned and outcome.error in CRASHES and claims.tells_of_a_crash(account.text)

    for guess in rehearsal.guesses(inputs, mentioned):
        if goes_as_reported(guess.given, guess.outcome, guess.function.rpartition(".")[2] in mentioned):
            return Call(guess.function, f"{guess.setup}\n{guess.outcome.expression}")
    return None
