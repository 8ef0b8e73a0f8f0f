"""The values that a report quotes, and whether each is said to be wanted or got."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from whyred.bot.issue.body import Block

Role = Literal["wanted", "got", ""]

_CUE = re.compile(
    r"(?i)\b(?:should(?:n't| not)|(?:not|n't) (?:be )?expect\w*|unexpected\w*|incorrect\w*|wrong\w*"
    r"|(?P<contrast>instead of|rather than|not(?= [`'\"\d]))"
    r"|(?P<wanted>should|expect\w*|ought|want\w*|supposed to|correct|desired|must|would like|before(?=:))"
    r"|but|actual\w*|got|(?:i|we|you) (?:get|see)|current\w*|however|instead|observed"
    r"|happen(?:s|ed)|after(?=:))\b"
)
_QUOTED = re.compile(
    r"``(.+?)``|`([^`]+)`|(\"[^\"]+\"|(?<!\w)'[^']+'(?!\w))|(?<![\w.#-])(-?\d+(?:\.\d+)?|True|False|None)(?![\w-]|\.\d)"
)
_FILLER = re.compile(
    r"(?i)(?:[\s:=>*-]+(?![\d.])|[\s:=>*]+|(?:it|this|to|be|is|was|the|get|gives?|returns?|prints?|outputs?|results?|values?|behaviou?r)\b)*"
)
_SAID_AFTER = re.compile(r"(?i)(?<=[`'\"\d]) (?:is|was|would be) (?:the )?(?:expected|correct|right)\b")
_ASIDE = re.compile(r" (?:<-|<==|#|\($).*")
_END_OF_SENTENCE = re.compile(r'(?:(?<=[.!?])|(?<=\.")) +(?=[A-Z])')
_HEADING = re.compile(r" {0,3}(?:#{1,6} |\*\*[^*]+\*\*:? *$)")
_LABELLED = re.compile(r"(?i)\W{0,3}(?:expect|actual|got|want|should)\w*[\w ()]{0,20}:")
_FOR_EXAMPLE = re.compile(r"(?i)\bsomething like\b|\betc\b")
_FEW = 3
_LONGEST_LINE, _LONGEST_VALUE, MOST_VALUES = 1000, 4000, 200


@dataclass(frozen=True)
class Value:
    text: str
    role: Role = ""
    statement: int | None = None
    """The one that it stands beside."""
    is_quoted: bool = False
    """Whether it stood in backticks or quotation marks."""

    @property
    def unquoted(self) -> str:
        is_in_marks = len(self.text) > 1 and self.text[0] == self.text[-1] in "'\""
        return self.text[1:-1] if is_in_marks else self.text


def in_report(pieces: Iterable[Block | str]) -> list[Value]:
    found: list[Value] = []
    section: Role = ""
    last: Role = ""
    is_announced = False
    for piece in pieces:
        if len(found) > MOST_VALUES:
            break
        if isinstance(piece, Block):
            found += _in_block(piece.text[:_LONGEST_VALUE], last)
            last, is_announced = section, False
        elif _HEADING.match(piece):
            section = last = _cued(piece[:_LONGEST_LINE], "")[-1][0]
        elif piece.startswith(">") or (last and is_announced and piece.strip()):
            # A line of its own, quoted or after "Expected:", is often a value with no marks around it.
            found += [Value(piece.lstrip("> ").strip()[:_LONGEST_LINE], last)]
            found += in_sentence(piece[:_LONGEST_LINE], last)
            is_announced, last = False, _cued(piece[:_LONGEST_LINE], section)[-1][0]
        elif piece.strip():
            is_announced = piece.rstrip("* ").endswith(":")
            # A heading does not make each of many values the wanted one.
            role = section if len(_QUOTED.findall(piece[:_LONGEST_LINE])) <= _FEW else ""
            for sentence in _END_OF_SENTENCE.split(piece[:_LONGEST_LINE]):
                found += in_sentence(sentence, role)
                last = _cued(sentence, section)[-1][0]
    return found[:MOST_VALUES]


def in_sentence(sentence: str, role: Role = "", is_a_comment: bool = False) -> Iterator[Value]:
    """Quoted values and numbers. After a cue, or in a comment, a value may also stand bare."""
    for said, clause in _cued(sentence, role):
        quotations = list(_QUOTED.finditer(clause))
        if said == "wanted" and len(quotations) > 1 and _FOR_EXAMPLE.search(clause):
            continue
        for found in quotations:
            # The full stop of the sentence may stand within the quotation marks.
            ends_it = found[3] and not is_a_comment and not clause[found.end() :].strip()
            text = re.sub(r'(?<=\w)\.(?="$)', "", found[3]) if ends_it else found[found.lastindex or 0]
            yield Value(text, said, is_quoted=not found[4])
        start = _FILLER.match(clause)
        bare = clause[start.end() if start else 0 :].strip().rstrip(",;.!")
        bare = _ASIDE.sub("", bare).strip()
        if bare and not re.search(r'`|^"', bare) and (said or is_a_comment):
            yield Value(bare, said)


def beside(statement: int, comments: Iterable[str], shown: str) -> list[Value]:
    """`shown` is the output under the statement."""
    values = [
        value for comment in comments for value in in_sentence(comment[:_LONGEST_LINE], is_a_comment=True)
    ]
    return [replace(each, statement=statement) for each in (*values, *_in_block(shown, ""))]


def _in_block(text: str, role: Role) -> Iterator[Value]:
    lines = text.strip("\n").split("\n")
    if any(_LABELLED.match(line) or " # " in line for line in lines):
        for line in lines:
            yield from in_sentence(line[:_LONGEST_LINE], role)
    if text.strip():
        yield Value("\n".join(lines), role)


def _cued(sentence: str, role: Role) -> list[tuple[Role, str]]:
    """Its clauses, each with what the word that opens it says. Words within a quotation are no cues."""
    masked = _QUOTED.sub(lambda found: found[0][0] + "_" * (len(found[0]) - 2) + found[0][1:][-1:], sentence)
    clauses: list[tuple[Role, str]] = []
    start = 0
    for cue in sorted([*_CUE.finditer(masked), *_SAID_AFTER.finditer(masked)], key=re.Match.start):
        if cue.start() >= start:
            role = "wanted" if cue.re is _SAID_AFTER else role
            clauses.append((role, sentence[start : cue.start()]))
            is_wanted = cue.re is _SAID_AFTER or cue["wanted"] or (cue["contrast"] and role != "wanted")
            role, start = "wanted" if is_wanted else "got", cue.end()
    return [*clauses, (role, sentence[start:])]
