"""Data that a report pastes among its sentences, with no fence or backtick."""

import itertools
import re
import textwrap
from collections.abc import Iterator

from whyred.bot.issue.body import MOST_LINES, TITLE, Block

# Data has symbols, or the capitals of a query, and few of these words.
_WORD_OF_PROSE = re.compile(
    r"(?<![^\s])(?:I|[Tt]h(?:e|is|at|anks?)|[Ii]t|is|are|was|be|[Ww]e|should|but|have|has"
    r"|[Pp]lease|[Ww]hen)(?= )"
)
_OF_DATA = re.compile(r"[$&*;<=>@\\^{|}\[\]]|\w\(|\b[A-Z]{4,} .*\b[A-Z]{4,}\b")
_NO_DATA = re.compile(
    rf" *(?:##+ |\*\*[^*]+\*\*:? *$|[-*] |<img|!\[|<!--|</?details|https?://\S+ *$|{TITLE})"
)
_FENCE = re.compile(r"`+|</?pre\b")
_LABELLED = re.compile(r"[A-Za-z][\w ]{0,60}[:\uff1a] *(?!//)(.*)")
# What has this label is data, even if it is a sentence.
_OF_AN_INPUT = re.compile(r"(?i)input(?: text| string| sentence)?(?::| -) *(.*)")
_LONGEST_LINE, _MOST_PASSAGES = 2000, 4


def passages(text: str) -> tuple[Block, ...]:
    found = (each for each in _runs(text) if _OF_DATA.search(each.text) or _OF_AN_INPUT.match(each.lead))
    return tuple(itertools.islice(found, _MOST_PASSAGES))


def _runs(text: str) -> Iterator[Block]:
    """Of lines that are no sentences, and of what follows a label."""
    run: list[str] = []
    lead, is_fenced, is_in_traceback = "", False, False
    for at, whole in enumerate([*text.split("\n")[:MOST_LINES], "```"]):
        line = re.sub(r"^> ?", "", whole[:_LONGEST_LINE].rstrip())
        is_fenced ^= len(_FENCE.findall(line)) % 2 == 1
        is_elsewhere = (
            is_fenced or is_in_traceback or "`" in line or "</pre>" in line or line.startswith("Traceback")
        )
        is_in_traceback = line.startswith("Traceback") or (is_in_traceback and line.startswith(" "))
        given = _OF_AN_INPUT.fullmatch(line)
        labelled = given or (None if line.startswith((" ", TITLE)) else _LABELLED.fullmatch(line))
        if not (is_elsewhere or labelled or _is_prose(line)):
            run.append(line)
            continue
        if any(run):
            yield Block(textwrap.dedent("\n".join(run)).strip("\n"), lead=lead, at=at - len(run))
        if labelled and not is_elsewhere and labelled[1] and (given or not _is_prose(labelled[1])):
            yield Block(labelled[1], lead=line[: labelled.start(1)], at=at)
        run, lead = [], line


def _is_prose(line: str) -> bool:
    return bool(_NO_DATA.match(line) or (_WORD_OF_PROSE.search(line) and not line.startswith((" ", "<"))))
