"""The pieces of code and output in an issue's Markdown.

This is laxer than CommonMark on purpose: people leave fences open, and paste transcripts, tracebacks
and scripts with no fence at all.
"""

import ast
import html
import itertools
import re
import textwrap
import warnings
from dataclasses import dataclass

from whyred.bot.decoding import lines_of
from whyred.bot.issue import markup

TITLE = "Title: "
"""Starts the line that a report's title is put in."""
# A traceback underlines with `~~~^^^`, which opens no fence.
_OPENS_FENCE = r"\s*(?:```|~~~[^^]*$)"
_FENCE = re.compile(r"(?P<margin>[ \t>]*(?:(?:[-*+]|\d+[.)]) +)?)(?P<fence>`{3,}+|~{3,}+)(?P<info>[^`^]*)")
_HEADING = re.compile(r" {0,3}#{1,6} +(.+)|\*\*([^*]+)\*\*:? *")
_WORDS, _UNDERLINE = re.compile(r"[A-Z][\w ]{1,60}:?"), re.compile(r"(?:-{3,}|={3,}) *")
_PASTED = re.compile(r"\s*(?:>>>[^>]|In {0,4}(?:\[\d+\])?: |\$ \w|Traceback \(most recent call last\))")
_SCRIPT = re.compile(
    r"import \w|from [\w.]+ import |(?:async )?def \w+\(|class \w+[(:]|@[\w.]+(?:\(|$)|[\w.]+ = \S"
    r"|[\w.]+=(?:[\w.]+\(|[\[{])|assert |print ?\(|[\w.]+\(.*[)\]] *(?:#|$)"
)
_SPREAD_PROMPT = re.compile(rf"^> > > (?={_SCRIPT.pattern}|[\w.]+ *$)")
_IN_BACKTICKS = re.compile(r" {0,3}(`{1,3}) ?([^`]+)(\1?)[ .]*")
_PROSE_AND_FENCE = re.compile(r"([^`]*\w[^`]*)(```\w*) *")
_CODE_FOR_A_LANGUAGE = re.compile(r"(?:import|from) |>>> |[\w.]+(?:\(| = )")
_INDENTED = re.compile(r"(?: {4}|\t)\s*\S")
_LONGEST_UNFENCED, _LONGEST_IN_BACKTICKS, _LONGEST_LEAD = 200, 40, 300
# What is longer is a pasted log or data file, and would take seconds to parse.
MOST_LINES, LONGEST_CODE = 4000, 40_000
# Each line that may start a script costs several parses.
_MOST_UNFENCED = 30


@dataclass(frozen=True)
class Block:
    text: str
    language: str = ""
    heading: str = ""
    lead: str = ""
    """The line of prose just before it."""
    at: int = 0
    """The number of its first line in the report."""


@dataclass(frozen=True)
class Line:
    """Of prose."""

    text: str
    at: int = 0


@dataclass(frozen=True)
class Body:
    pieces: tuple[Block | Line, ...]

    @property
    def blocks(self) -> list[Block]:
        return [each for each in self.pieces if isinstance(each, Block)]

    @property
    def prose(self) -> str:
        return "\n".join(each.text for each in self.pieces if isinstance(each, Line))


def split(markdown: str) -> Body:
    # Web pages and chat programs turn indentation into no-break spaces.
    lines = [
        re.sub(r"^[ \xa0]+", lambda found: " " * len(found[0]), line)
        for line in lines_of(markdown)[:MOST_LINES]
    ]
    # Mail programs and GitHub's editor take a prompt for three marks of quotation.
    lines = [_SPREAD_PROMPT.sub(">>> ", line) for line in lines]
    pieces: list[Block | Line] = []
    heading = lead = ""
    at, tries_left = 0, _MOST_UNFENCED
    while at < len(lines):
        line = lines[at]
        tries_left -= bool(_SCRIPT.match(line.lstrip("> ") if line.startswith("> ") else line))
        if line.lstrip().startswith("<!--"):
            at = _first(lines, at, r".*-->") + 1
        elif piece := _block_at(lines, at, tries_left > 0):
            end, code, language = piece
            text = textwrap.dedent("\n".join(code)).strip("\n")
            language = language or "diff" * markup.is_a_diff(text)
            pieces.append(Block(text, language, heading, lead, at))
            at, lead = end, ""
        elif rows := markup.table_at(lines, at):
            pieces += (Line(row, number) for number, row in enumerate(rows, at + 2))
            at, lead = at + 2 + len(rows), ""
        elif found := _PROSE_AND_FENCE.fullmatch(line[-_LONGEST_LEAD:]):
            lead, lines[at] = found[1].strip(), found[2]
            pieces.append(Line(lead, at))
        else:
            if _WORDS.fullmatch(line) and any(map(_UNDERLINE.fullmatch, lines[at + 1 : at + 2])):
                line, lines[at + 1] = f"## {line}", ""
            if found := _HEADING.fullmatch(line):
                heading = found[1] or found[2]
            lead = line.strip()[-_LONGEST_LEAD:] or lead
            pieces.append(Line(markup.as_plain_prose(line), at))
            at += 1
    return Body(tuple(pieces))


def parse_python(source: str) -> ast.Module:
    """Raises SyntaxError for whatever is not Python, however the parser gives up on it."""
    if len(source) > LONGEST_CODE:
        raise SyntaxError(f"it is longer than {LONGEST_CODE:,} characters")
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source)
    except (ValueError, RecursionError, MemoryError) as error:
        raise SyntaxError(str(error) or "nested too deeply") from None


def is_python(source: str) -> bool:
    try:
        parse_python(source)
    except SyntaxError:
        return False
    return True


def _block_at(lines: list[str], at: int, may_be_unfenced: bool) -> tuple[int, list[str], str] | None:
    """The line after the block that starts here, its lines, and its language."""
    line = lines[at]
    if fence := _FENCE.fullmatch(line):
        return _fenced(lines, at, fence)
    if line.strip() == "`" and (end := _first(lines[: at + _LONGEST_IN_BACKTICKS], at + 1, r".*`")) < len(
        lines
    ):
        return (end + 1, lines[at + 1 : end], "") if lines[end].strip() == "`" else None
    if ticked := _IN_BACKTICKS.fullmatch(line):
        return _in_backticks(lines, at, ticked)
    if line.lstrip().startswith("<pre"):
        end = _first(lines, at, r".*</pre>") + 1
        markup = re.sub(r"</?(?:pre|code)\b[^<>]*>", "", "\n".join(lines[at:end]))
        return end, html.unescape(markup).split("\n"), ""
    if _INDENTED.match(line) and (at == 0 or not lines[at - 1].strip() or lines[at - 1].endswith(":")):
        end = _first(lines, at + 1, rf" ? ? ?\S|{_OPENS_FENCE}")
        spans = [_IN_BACKTICKS.fullmatch(each.strip()) for each in lines[at:end] if each.strip()]
        return end, [each[2] for each in spans if each] if all(spans) else lines[at:end], ""
    if may_be_unfenced and (quoted := _quoted_script(lines[at : at + _LONGEST_UNFENCED])):
        return at + len(quoted), quoted, "python"
    if _PASTED.match(line):
        end = _first(lines, at + 1, rf"\s*$|{_OPENS_FENCE}")
        return end, lines[at:end], ""
    if (
        may_be_unfenced
        and _SCRIPT.match(line)
        and (script := _unfenced_script(lines[at : at + _LONGEST_UNFENCED]))
    ):
        return at + len(script), script, "python"
    return None


def _fenced(lines: list[str], at: int, fence: re.Match[str]) -> tuple[int, list[str], str]:
    closing = rf"[ \t>]*{fence['fence']}{fence['fence'][0]}*\s*$"
    end = _first(lines, at + 1, rf"{closing}|.*[^`]```\s*$" if fence["fence"] == "```" else closing)
    code = lines[at + 1 : end]
    if end < len(lines) and not re.match(closing, lines[end]):
        code.append(lines[end].rstrip().removesuffix("```"))
    if _CODE_FOR_A_LANGUAGE.match(fence["info"]):
        return end + 1, [fence["info"], *code], "python"
    quotes = re.compile(rf"^(?: *> ?){{{fence['margin'].count('>')}}}")
    language = re.match(r"\W*([\w-]*)", fence["info"].lower())
    return end + 1, [quotes.sub("", line) for line in code], language[1] if language else ""


def _in_backticks(lines: list[str], at: int, opening: re.Match[str]) -> tuple[int, list[str], str] | None:
    """Inline code that is used as a block: it spans several lines, or each of some lines is a span."""
    following = lines[at + 1 : at + _LONGEST_IN_BACKTICKS]
    if not opening[3]:
        end = _first(following, 0, ".*`")
        closing = re.fullmatch(r"([^`]*)`{1,2} *", following[end]) if following[end:] else None
        return (at + end + 2, [opening[2], *following[:end], closing[1]], "") if closing else None
    if not (_SCRIPT.match(opening[2]) or _PASTED.match(opening[2])):
        return None
    spans = [opening, *itertools.takewhile(bool, map(_IN_BACKTICKS.fullmatch, following))]
    return at + len(spans), [each[2] for each in spans if each], ""


def _unfenced_script(lines: list[str]) -> list[str]:
    """The longest beginning of these lines that is Python."""
    lines = lines[: _first(lines, 0, rf"##+ |{_OPENS_FENCE}")]
    for _ in range(10):
        try:
            tree = parse_python(re.sub(r"(?m)^( *)print \w", r"\1a", "\n".join(lines)))
        except SyntaxError as error:
            lines = lines[: min(error.lineno or 1, len(lines)) - 1]
        else:
            return lines[: next((each.lineno - 1 for each in tree.body if _is_prose(each)), None)]
    return []


def _quoted_script(lines: list[str]) -> list[str]:
    """Several lines of code behind the marks of a quotation."""
    quoted = [each[1:] for each in lines[: _first(lines, 0, "(?!> )")]]
    is_a_script = quoted[1:] and _SCRIPT.match(quoted[0].lstrip())
    return quoted if is_a_script and is_python(textwrap.dedent("\n".join(quoted))) else []


def _is_prose(statement: ast.stmt) -> bool:
    """As "Thanks" and "Expected: 3" are, though they parse."""
    match statement:
        case ast.Expr(ast.Name(word)) | ast.AnnAssign(ast.Name(word), value=None):
            return word.istitle() or isinstance(statement, ast.AnnAssign)
    return False


def _first(lines: list[str], start: int, pattern: str) -> int:
    matches = re.compile(pattern).match
    return next((at for at in range(start, len(lines)) if matches(lines[at])), len(lines))
