"""The texts and numbers of a report that the project may have been given."""

import itertools
import re
import textwrap
from collections.abc import Iterator, Sequence

from whyred.bot.issue import claims, cues, files, matching, values
from whyred.bot.issue.account import Account
from whyred.bot.issue.body import Block
from whyred.bot.issue.values import Value

MOST_INPUTS, LONGEST_INPUT = 14, 4000
# More pairs of numbers would give a small result by chance.
MOST_NUMBERS, MOST_ARGUMENTS = 4, 20
_KEYWORDS = re.compile(r"\w+=[\w.-]+(?:, ?\w+=[\w.-]+)*")
_WORKS = re.compile(r"(?i)\bwork(?:s|ing)\b")
_ASSIGNED = re.compile(r"(?s)\w+ ?= ?(.+)")
_ODD_WORD = re.compile(r"(?<!\S)(?=\S{0,80}[\w.][/:@=%][\w/])[^\s`'\"]{4,200}[\w/](?![\w`'\"])")
_LINK = re.compile(r"https?://(?:\S{0,40}github|docs\.)|[!<\[(]|\w+/\w+$")
_ESCAPE = re.compile(r"\\(?:n|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4})")
_HUNK = re.compile(r"(?m)^@@ -1(?:,\d+)? \+\d.*\n")


def texts(account: Account, quoted: Sequence[Value]) -> dict[str, Value]:
    found = (
        {"": Value("", form="bare")}
        if re.search(r"(?i)\bempty (?:string|input|text|file)", account.text)
        else {}
    )
    # The words before a block may only seem to introduce an output.
    others = (each for each in account.inputs if not cues.of_what_follows(each.lead, each.heading))
    blocks = [*files.data_blocks(account, True), *before_diffs(account), *account.unmarked, *others]
    blocks = blocks or account.inputs[:1]
    for block in blocks:
        # A file ends with a line break, which a block does not show.
        for text in [*_readings(block.text), *[f"{block.text}\n"] * (block is blocks[0])]:
            found.setdefault(text, Value(block.text, place=(block.at, 0)))
    marked = [each for each in quoted if each.form == "quoted" and each.role != "wanted"]
    marked = [each for each in marked if not claims.error_shown_in(each.text)]
    for each in sorted(marked, key=lambda each: is_a_name(each.text)):
        found.setdefault(_ESCAPE.sub(_unescaped, each.unquoted), each)
        found.setdefault(each.unquoted, each)
    # What is wanted of a round trip is its input.
    wanted = (each for each in quoted if each.role == "wanted" and each.is_a_result and each.form != "bare")
    for each in (*_odd_words(account), *wanted):
        found.setdefault(each.unquoted, each)
    return dict([each for each in found.items() if len(each[0]) <= LONGEST_INPUT][:MOST_INPUTS])


def _unescaped(escape: re.Match[str]) -> str:
    return escape[0].encode().decode("unicode_escape")


def _odd_words(account: Account) -> Iterator[Value]:
    """A path, an address or a version stands out in a sentence without any marks."""
    for line in account.prose:
        for found in _ODD_WORD.finditer(line.text[: cues.LONGEST_LINE]):
            if not _LINK.match(found[0]):
                yield Value(found[0], form="bare", place=(line.at, line.text.find(found[0])))


def contrasts(account: Account) -> list[Block]:
    """Later inputs that are said to work, just before or after them."""
    found = []
    for block in sorted({*account.inputs, *account.blocks_of_code}, key=lambda each: each.at)[1:]:
        after = next((each.text for each in account.prose if each.at > block.at), "")
        if any(
            _WORKS.search(each) and cues.verdict(each) == "right"
            for each in (block.lead, after[:40] * after[:1].islower())
        ):
            found.append(block)
    return found


def is_a_name(text: str) -> bool:
    """Most short words in backticks are."""
    return text.removesuffix("()").replace(".", "").isidentifier()


def _readings(text: str) -> list[str]:
    """A block may give its text as Python writes it."""
    assigned = _ASSIGNED.fullmatch(text)
    value = matching.value_of(assigned[1] if assigned else text)
    return [text, value] if isinstance(value, str) else [text]


def before_diffs(account: Account) -> Iterator[Block]:
    """What a formatter was given, where the report has only the diff."""
    for block in account.pieces:
        if isinstance(block, Block) and ((hunk := _HUNK.search(block.text)) or block.language == "diff"):
            lines = block.text[hunk.end() if hunk else 0 :].split("\n")
            if hunk:
                # A tool may go on printing after its diff.
                lines = list(itertools.takewhile(lambda line: line[:1] in " +-@\\", lines))
            kept = (line[1:] for line in lines if not line.startswith(("+", "---", "@@", "\\")))
            yield Block(textwrap.dedent("\n".join(kept)), at=-1)


def spans(account: Account) -> list[Block]:
    """Pieces of inline code that are more than a name or an option."""
    marked = (each for each in values.in_report(account.prose) if each.form == "quoted" and not each.role)
    return [
        Block(each.text, at=-1) for each in marked if re.search(r"[(=<{]", each.text) and each.text[0] != "-"
    ]


def arguments(account: Account, quoted: Sequence[Value]) -> dict[str, Value]:
    """What a function that the report names may have been called with, each with the first value in it."""
    given = [each for each in quoted if each.role != "wanted"]
    found = {each.text: each for each in given if each.form == "quoted" and _KEYWORDS.fullmatch(each.text)}
    for block in files.data_blocks(account):
        if matching.kind_of(block.text) in ("dict", "list"):
            found[matching.as_literal(block.text)] = Value(block.text, place=(block.at, 0))
    in_digits = (each for each in given if each.form == "number" and not each.text.isalpha())
    numbers = {each.text: each for each in in_digits if each.text not in account.versions}
    for size in (1, 2):
        for some in itertools.permutations(list(numbers)[:MOST_NUMBERS], size):
            found[", ".join(some)] = numbers[some[0]]
    return dict(itertools.islice(found.items(), MOST_ARGUMENTS))
