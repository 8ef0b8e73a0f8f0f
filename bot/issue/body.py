"""The pieces of code and output in an issue's Markdown.

This is laxer than CommonMark on purpose: people leave fences open, and paste transcripts, tracebacks
and scripts with no fence at all.
"""

import ast
import html
import re
import textwrap
import warnings
from dataclasses import dataclass

from whyred.bot.decoding import lines_of

# A traceback underlines with `~~~^^^`, which opens no fence.
_OPENS_FENCE = r"\s*(?:```|~~~[^^]*$)"
_FENCE = re.compile(r"(?P<margin>[ \t>]*(?:(?:[-*+]|\d+[.)]) +)?)(?P<fence>`{3,}+|~{3,}+)(?P<info>[^`^]*)")
_HEADING = re.compile(r" {0,3}#{1,6} +(.+)|\*\*([^*]+)\*\*:? *")
_PASTED = re.compile(r"\s*(?:>>> |In \[\d+\]: |\$ \w|Traceback \(most recent call last\))")
_SCRIPT = re.compile(
    r"import \w|from [\w.]+ import |(?:async )?def \w+\(|class \w+[(:]|@[\w.]+(?:\(|$)|[\w.]+ = \S"
)
_INDENTED = re.compile(r"(?: {4}|\t)\s*\S")
_LONGEST_UNFENCED = 200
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


@dataclass(frozen=True)
class Body:
    pieces: tuple[Block | str, ...]
    """The blocks and the lines of prose, in their order."""

    @property
    def blocks(self) -> list[Block]:
        return [each for each in self.pieces if isinstance(each, Block)]

    @property
    def prose(self) -> str:
        return "\n".join(each for each in self.pieces if isinstance(each, str))


def split(markdown: str) -> Body:
    # Web pages and chat programs turn indentation into no-break spaces.
    lines = [
        re.sub(r"^[ \xa0]+", lambda found: " " * len(found[0]), line)
        for line in lines_of(markdown)[:MOST_LINES]
    ]
    pieces: list[Block | str] = []
    heading = lead = ""
    at, tries_left = 0, _MOST_UNFENCED
    while at < len(lines):
        line = lines[at]
        tries_left -= bool(_SCRIPT.match(line))
        if line.lstrip().startswith("<!--"):
            at = _first(lines, at, r".*-->") + 1
        elif piece := _block_at(lines, at, tries_left > 0):
            at, code, language = piece
            pieces.append(Block(textwrap.dedent("\n".join(code)).strip("\n"), language, heading, lead))
            lead = ""
        else:
            if found := _HEADING.fullmatch(line):
                heading = found[1] or found[2]
            lead = line.strip() or lead
            pieces.append(line)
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


def _block_at(lines: list[str], at: int, may_be_unfenced: bool) -> tuple[int, list[str], str] | None:
    """The line after the block that starts here, its lines, and its language."""
    line = lines[at]
    if fence := _FENCE.fullmatch(line):
        return _fenced(lines, at, fence)
    if line.lstrip().startswith("<pre"):
        end = _first(lines, at, r".*</pre>") + 1
        markup = re.sub(r"</?(?:pre|code)\b[^<>]*>", "", "\n".join(lines[at:end]))
        return end, html.unescape(markup).split("\n"), ""
    if _INDENTED.match(line) and (at == 0 or not lines[at - 1].strip() or lines[at - 1].endswith(":")):
        end = _first(lines, at + 1, rf" ? ? ?\S|{_OPENS_FENCE}")
        return end, lines[at:end], ""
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
    if fence["info"].startswith(("import ", "from ")):
        return end + 1, [fence["info"], *code], "python"
    quotes = re.compile(rf"^(?: *> ?){{{fence['margin'].count('>')}}}")
    language = re.match(r"\W*([\w-]*)", fence["info"].lower())
    return end + 1, [quotes.sub("", line) for line in code], language[1] if language else ""


def _unfenced_script(lines: list[str]) -> list[str]:
    """The longest beginning of these lines that is Python."""
    lines = lines[: _first(lines, 0, rf"##+ |{_OPENS_FENCE}")]
    for _ in range(10):
        try:
            parse_python(re.sub(r"(?m)^( *)print \w", r"\1a", "\n".join(lines)))
        except SyntaxError as error:
            lines = lines[: min(error.lineno or 1, len(lines)) - 1]
        else:
            return lines
    return []


def _first(lines: list[str], start: int, pattern: str) -> int:
    matches = re.compile(pattern).match
    return next((at for at in range(start, len(lines)) if matches(lines[at])), len(lines))
