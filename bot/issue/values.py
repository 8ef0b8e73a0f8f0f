"""The values that a report quotes, and whether each is said to be wanted or got."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from whyred.bot.issue import cues
from whyred.bot.issue.account import Place
from whyred.bot.issue.body import Block, Line
from whyred.bot.issue.cues import LONGEST_LINE, QUOTED, Role
from whyred.bot.issue.snippets import OUT, REMARKED, is_literal

Form = Literal["block", "quoted", "number", "bare"]

_GIVING = (
    r"be|is|(?<=\w')s|was|are|get|getting|see|(?:give|return|print|output|result|produce|yield|show|display|equal|become"
    r"|render|read|value|answer|say|evaluate)(?:s|ed|ing)?|comes? (?:back|out) as"
)
_FILLER = re.compile(
    rf"(?i)(?:[\s:=>*-]+(?![\d.])|[\s:=>*\u2192]+|(?:(?:it|that)'s|it|this|that|to|the|in|just|simply|also|actually|behaviou?r|{_GIVING})\b)*"
)
_STRESSED = re.compile(rf"(?i)\b((?:{_GIVING}|of|not) )(\*\*?)([^*`]{{1,200}})\2(?![*\w])")
_STRESSED_NUMBER = re.compile(r'"\*\*(-?[\d.]{1,40})\*\*"')
_LEADS_TO_A_RESULT = re.compile(
    rf"(?i)(?:^|[:>\u2192]|(?<!\w)=|=(?= )|\b(?:{_GIVING}|to|as|into|in|(?:value|result|output) of))"
    r"(?: (?:out|just|only|an?|the|this|like|string|list|value|instead))*[\s*(,]*$"
)
_ENDS_IN_AN_OBJECT = re.compile(rf"\b(?:{_GIVING}) ((?:[A-Z][\w.]*\(|[\[{{])[^`]*[)\]}}])$")
_IN_WORDS = re.compile(
    r"(?i)\b(?:empty (?P<empty>string|list|dict|tuple|set)"
    r"|(?:returns?|be|is|gives?) (?P<word>true|false|none))"
)
_NUMBERS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
# Before a noun, it counts something else: "should return one list".
_SPELLED_NUMBER = re.compile(rf"(?ai)\b(?:{'|'.join(_NUMBERS)})(?=\W*$|[,;]| instead| rather| but\b)")
_AS_A_WISH = re.compile(r"(?<=\)`) != ")
_OF_BOTH = re.compile(
    r"(?i)\bexpected\W+(?:vs|versus|and)?\W*actual\b|\bactual\W+(?:vs|versus|and)?\W*expected\b"
)
_PLAIN_MARKS = str.maketrans("\u201c\u201d", '""')
_EMPTY = {"string": "''", "list": "[]", "dict": "{}", "tuple": "()", "set": "set()"}
# A picture, a link to a line of code, or the number of a list's item.
_NO_VALUE = re.compile(
    r"^ *(?:<img [^>]*>|!\[[^\]]*\]\([^)]*\)|https://\S*#L[\dL-]+) *$|^ *\d\d?[.)] (?=[A-Za-z`])"
)
_ASIDE = re.compile(r" (?:<-|<==|#|\($).*|(?<=[)\]}]) \([a-z ]{1,40}\)$")
_POINTER = re.compile(r"(?m)(?<=\S) {1,80}<[-=]{2,40} .*")
_HEADING = re.compile(r" {0,3}(?:#{1,6} |\*\*[^*]+\*\*:? *$)")
_LABEL = re.compile(
    r"(?i)\W{0,3}(?:expect|actual|got|want|should|desired|correct|current|observed|but)\w*[\w ()]{0,20}:"
)
_SAYS_IT_GIVES = re.compile(rf"(?i)^(?:(?:it )?(?:{_GIVING}):? (?=[\[{{(])|(?:result|output) ?: ?(?=\S))")
_FOR_EXAMPLE = re.compile(r"(?i)\bsomething like\b|\betc\b")
# A heading does not make each of many values the wanted one, and a label is not a sentence.
_FEW, _WORDS_OF_A_LABEL = 3, 3
_LONGEST_VALUE, MOST_VALUES = 4000, 300


@dataclass(frozen=True)
class Value:
    text: str
    role: Role = ""
    form: Form = "block"
    is_a_result: bool = True
    """False if the words before it make it something else, as in "should accept `x`"."""
    statement: int | None = None
    """The one that it stands beside."""
    place: Place = (-1, 0)
    sentence: str = ""

    @property
    def unquoted(self) -> str:
        is_in_marks = len(self.text) > 1 and self.text[0] == self.text[-1] in "'\""
        return self.text[1:-1] if is_in_marks else self.text


def in_report(pieces: Iterable[Block | Line]) -> list[Value]:
    found: list[Value] = []
    heading = lead = ""
    for piece in pieces:
        if len(found) > MOST_VALUES:
            break
        if isinstance(piece, Block):
            role = cues.of_what_follows(piece.lead, piece.heading)
            inside = _two_sides(piece) or list(_in_block(piece.text, role))
            # The diff may itself be what a tool printed.
            inside += [Value(piece.text[:_LONGEST_VALUE], "got", is_a_result=False)] * (
                piece.language == "diff"
            )
            found += (replace(each, place=(piece.at, 0)) for each in inside)
            lead = ""
        elif text := _NO_VALUE.sub("", piece.text[:LONGEST_LINE]).strip():
            if _HEADING.match(text):
                heading = text.strip("#* ")
            else:
                found += (
                    replace(each, place=(piece.at, max(0, piece.text.find(each.text, 0, LONGEST_LINE))))
                    for each in _in_line(text, lead, heading)
                )
            lead = text
    return [each for each in found[:MOST_VALUES] if each.text]


def _two_sides(block: Block) -> list[Value]:
    """Of a diff, or a pair of lines. Either may come first, so only the result tells which is wanted."""
    lines = block.text[:_LONGEST_VALUE].split("\n")
    if block.language == "diff":
        changes = [line for line in lines if not line.startswith(("---", "+++", "@@", "\\"))]
        sides = ["\n".join(line[1:] for line in changes if not line.startswith(mark)) for mark in "+-"]
    else:
        sides = (
            lines if len(lines) == 2 and _OF_BOTH.search(block.lead) and not _LABEL.match(lines[0]) else []
        )
    return [Value(textwrap.dedent(each), form="quoted", sentence="\n".join(lines)) for each in sides]


def _in_line(text: str, lead: str, heading: str) -> Iterator[Value]:
    is_a_label = len(lead.split()) <= _WORDS_OF_A_LABEL and not (QUOTED.search(lead) or ": " in lead)
    is_announced = lead.rstrip("* ").endswith(":") or is_a_label
    stands_alone = (text.startswith(">") or QUOTED.fullmatch(text.rstrip("."))) and not _LABEL.match(lead)
    role = cues.of_what_follows(lead, heading) if is_announced or stands_alone else cues.of_heading(heading)
    # A line of its own is often a value with no marks around it.
    if "`" not in text:
        bare = _SAYS_IT_GIVES.sub("", text.lstrip("> "))
        yield Value(bare, role, "block" if text.startswith(">") else "bare")
    role = role if len(QUOTED.findall(text)) <= _FEW else ""
    for sentence in cues.sentences(text.lstrip("> ")):
        yield from in_sentence(sentence, role)


def in_sentence(sentence: str, role: Role = "", is_a_comment: bool = False) -> Iterator[Value]:
    """Quoted values and numbers. After a cue, or in a comment, a value may also stand bare."""
    spelled = _SPELLED_NUMBER.sub(lambda found: str(_NUMBERS.index(found[0].lower())), sentence)
    # A quotation stays as it is.
    sentence = sentence if re.search('[`"]', sentence) else spelled
    sentence = sentence if "`" in sentence else _STRESSED.sub(_as_code, sentence.translate(_PLAIN_MARKS))
    sentence = _STRESSED_NUMBER.sub(r"\1", sentence)
    for said, clause, is_cued in cues.clauses(_AS_A_WISH.sub(" should be ", sentence), role):
        quotations = list(QUOTED.finditer(clause))
        if said == "wanted" and len(quotations) > 1 and _FOR_EXAMPLE.search(clause):
            continue
        start = _FILLER.match(clause)
        bare = _ASIDE.sub("", clause[start.end() if start else 0 :].strip().rstrip(",;.!?(")).strip()
        bare = ending[1] if is_cued and (ending := _ENDS_IN_AN_OBJECT.search(bare[-200:])) else bare
        # The items of `[1, 2]` are not values of their own, nor are the numbers in a date or an address.
        is_compound = bool(re.match(r"[\w.]*[(\[{<].*[)\]}>]$|\d+[-:/]\d|(?:\w+:/)?/\S+$", bare))
        for found in quotations if not is_compound else ():
            # The full stop of the sentence may stand within the quotation marks.
            ends_it = found[3] and not is_a_comment and sentence.rstrip().endswith(found[0])
            text = re.sub(r'(?<=\w)\.(?="$)', "", found[3]) if ends_it else found[found.lastindex or 0]
            is_a_result = bool(_LEADS_TO_A_RESULT.search(clause[: found.start()][-40:]))
            yield Value(text, said, "number" if found[4] else "quoted", is_a_result, sentence=sentence)
        for found in _IN_WORDS.finditer(clause):
            text = _EMPTY[found["empty"].lower()] if found["empty"] else found["word"].title()
            is_a_result = bool(found["word"] or _LEADS_TO_A_RESULT.search(clause[: found.start()][-40:]))
            yield from [Value(text, said, "quoted", True, sentence=sentence)] * is_a_result
        if bare and not re.search(r'`|^"', bare) and (is_cued or is_a_comment or is_compound):
            # After such a word comes a verb. One that tells of no result is no part of a result either.
            is_a_result = not re.search(rf"(?i)\b(?:should|must|ought to) {re.escape(bare)}", sentence)
            yield Value(bare, said, "quoted" if is_compound else "bare", is_a_result, sentence=sentence)


def _as_code(stressed: re.Match[str]) -> str:
    """A word is stressed for its own sake, and anything with a digit as a value."""
    return f"{stressed[1]}`{stressed[3]}`" if re.search(r"\d", stressed[3]) else stressed[0]


def beside(comments: Iterable[str], shown: str, role: Role) -> Iterator[Value]:
    """`shown` is the output under a statement, and `role` what the text before its block says of that."""
    lines = [each[:LONGEST_LINE] for each in comments]
    for line in lines:
        yield from in_sentence(line.strip(), "" if shown else role, is_a_comment=True)
    if len(lines) > 1:
        yield from (replace(each, form="bare") for each in _in_block("\n".join(lines), ""))
    if found := REMARKED.fullmatch(shown):
        yield from _in_block(found[1], role)
        yield from (each for each in in_sentence(found[2]) if each.role)
    # What looks like a remark may be a part of the output.
    yield from [Value(shown, form="bare")] if found else _in_block(shown, role)


def _in_block(text: str, role: Role) -> Iterator[Value]:
    # Carets point at the fault.
    lines = [
        each
        for each in OUT.sub("", text[:_LONGEST_VALUE]).strip("\n").split("\n")
        if each.strip(" ^") or "^" not in each
    ]
    labels = [at for at, line in enumerate(lines) if _LABEL.match(line)][:_FEW]
    for start, end in zip(labels, [*labels[1:], len(lines)], strict=False):
        label, _, rest = lines[start].partition(":")
        if under := "\n".join([rest.strip(), *lines[start + 1 : end]]).strip("\n"):
            yield Value(under, cues.clauses(label)[-1].role)
    for line in lines:
        if _LABEL.match(line) or " # " in line or " <-" in line:
            yield from in_sentence(line[:LONGEST_LINE], role)
    if whole := _POINTER.sub("", "\n".join(lines[: labels[0]] if labels else lines)).strip("\n"):
        remark, _, rest = whole.partition("\n")
        yield Value(rest if remark.startswith("# ") and is_literal(rest) else whole, role)
