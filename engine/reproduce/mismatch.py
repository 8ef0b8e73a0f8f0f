"""How the value that a test got differs from the one that it expects."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass

from whyred.engine.runs import Operand

TOKEN = re.compile(r"\\.|\w+|.", re.DOTALL)


@dataclass(frozen=True)
class Mismatch:
    actual: Operand
    expected: Operand
    wrong: str
    """The first words or signs that only the actual value has. Empty if it only lacks some."""
    right: str
    """What the expected value has in their place."""


def mismatch_of(sides: Sequence[Operand], spelled: str) -> Mismatch | None:
    """`spelled` is the text of the test's literals and parameters, which tell the expected side."""
    if len(sides) != 2:
        return None
    actual, expected = sides
    if actual.whole in spelled and expected.whole not in spelled:
        actual, expected = expected, actual
    ours, theirs = TOKEN.findall(actual.part), TOKEN.findall(expected.part)
    for tag, start, end, their_start, their_end in difflib.SequenceMatcher(
        None, ours, theirs, False
    ).get_opcodes():
        if tag != "equal":
            return Mismatch(
                actual, expected, "".join(ours[start:end]), "".join(theirs[their_start:their_end])
            )
    return None
