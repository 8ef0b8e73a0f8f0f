"""Rewrites what is laid out for the eye as plain sentences and code: tables, HTML and numbered lines."""

import html
import itertools
import re
from collections.abc import Sequence

from whyred.bot.issue import cues

_RULE = re.compile(r" *\|? *:?-{2,}:? *(?:\| *:?-{2,}:? *)+\|? *")
_CELL = re.compile(r"(?:\\\||[^|])+")
_CODE_TAG = re.compile(r"<(code|tt|kbd|samp)>([^<`]{1,300})</\1>")
# Within backticks it is the input of a library for Markdown.
_LINK = re.compile(r"`[^`]{0,1000}`|(?<=\w )\[([^\[\]]{1,200})\]\(https?://\S{1,1000}\)")
_NUMBERED = re.compile(r" {0,6}(\d{1,4})(?: ?[:|])?(?: |$)(.*)")
_MOST_COLUMNS, _LONGEST_ROW = 8, 600
# A cue holds until the next one, so the cells that have none come first.
_ROLES = ("", "got", "wanted")


def _cells(row: str) -> list[str]:
    found = _CELL.findall(row[:_LONGEST_ROW].strip().strip("|"))[:_MOST_COLUMNS]
    return [each.strip().replace("\\|", "|") for each in found]


def table_at(lines: Sequence[str], at: int) -> list[str]:
    """A sentence for each row of the table that starts here, such as "Input: 2, Actual: 3, Expected: 4"."""
    if "|" not in lines[at] or not any(
        _RULE.fullmatch(each[:_LONGEST_ROW]) for each in lines[at + 1 : at + 2]
    ):
        return []
    headings = [each.strip("*") for each in _cells(lines[at])]
    order = sorted(range(len(headings)), key=lambda column: _ROLES.index(cues.of_heading(headings[column])))
    rows = map(_cells, itertools.takewhile(lambda line: "|" in line, lines[at + 2 :]))
    return [", ".join(f"{headings[n]}: {row[n]}" for n in order if n < len(row) and row[n]) for row in rows]


def as_plain_prose(line: str) -> str:
    line = _LINK.sub(lambda found: found[1] or found[0], line)
    line = re.sub(r"```([^`]{1,300})```", r"`\1`", line)
    return _CODE_TAG.sub(lambda found: f"`{html.unescape(found[2])}`", line)


def is_a_diff(text: str) -> bool:
    lines = [each for each in text.split("\n") if each]
    is_ruled = any(not each.strip("+-= ") for each in lines if len(each.strip()) > 1)
    return {"+", "-"} <= {each[0] for each in lines} <= {"+", "-", " "} and not is_ruled


def without_line_numbers(code: str) -> str:
    """Only if they count up by one from line to line, as an editor's do."""
    found = [each for each in map(_NUMBERED.fullmatch, code.split("\n")) if each]
    counts_up = all(int(a[1]) + 1 == int(b[1]) for a, b in itertools.pairwise(found))
    return "\n".join(each[2] for each in found) if counts_up and len(found) > code.count("\n") > 0 else code
