"""The pieces of a long output that a report quotes."""

import re
from collections.abc import Sequence

from whyred.bot.issue import claims, matching
from whyred.bot.issue.account import Account

_CODE_OF_A_MESSAGE = re.compile(r"\b[A-Z]{1,4}\d{3,4}\b")
_COMPLAINT = re.compile(r"(?i)error|fail|warning|cannot|invalid")


def of_output(output: str, aside: str, texts: Sequence[str], account: Account, prose: str) -> list[str]:
    """`aside` went to the other stream. `texts` are the report's values, and `prose` all but its inputs."""
    found = max((matching.pieces_of(each, output, aside) for each in texts), key=_size, default=[])
    # Of a complaint, any telling line will do. Most lines of a result would be there after a fix too.
    if _size(found) < matching.TELLING_PART:
        lines = [line for each in texts for line in matching.lines_of(each, output)]
        lines += matching.shared_words(output, account.text)
        found = [each for each in lines if _COMPLAINT.search(each)][:1]
    # A checker's message is known by its code, and an error that it prints by its name or message.
    codes = [each for each in _CODE_OF_A_MESSAGE.findall(output) if each in prose]
    codes += [each for each in account.errors if f"{each}: " in output]
    messages = tuple(filter(None, (claims.message_of(each, account.text) for each in account.errors)))
    codes += [line for line in output.split("\n") if line.endswith(messages) and _COMPLAINT.search(line)]
    return found if _size(found) >= matching.TELLING_PART else codes[:1]


def _size(pieces: Sequence[str]) -> int:
    return sum(map(len, pieces))
