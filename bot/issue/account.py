"""What a bug report tells: its code, commands, files, tracebacks and versions. Nothing is run here."""

import ast
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from whyred.bot.issue import shell
from whyred.bot.issue.body import MOST_LINES, Block, Body
from whyred.bot.issue.snippets import expression_in

# Python's, IPython's and pytest's, also in a quotation.
_FRAME = re.compile(r'(?m)^[> ]{0,20}(?:File "?)?([^"\s]{1,300}\.py)(?:", line \d+,|:\d+[:,])? in (\w+)')
_CALLEE = re.compile(r"(?<![\w.`/])[A-Za-z_][\w.]{1,80}\(")
_INLINE = re.compile(r"(?<!`)`([^`\n]{1,300})`(?!`)")
FILE_NAME = re.compile(r"(?<![\w./-])(?:\./)?((?:[\w-]{1,60}/){0,4}\.?[\w-]{1,60}\.[A-Za-z]\w{0,6})(?![\w/])")
_QUOTATION = re.compile(r"[`\"']")
_NAMING_COMMENT = re.compile(r"(?:#|//|<!--|;) *(?:file: *)?(\S+)(?: *-->)? *\n")
_VERSION = re.compile(
    r"(?i)(python\W{0,4}(?:version\W{0,4})?)?(?<![\w.])v?(\d{1,4}\.\d{1,4}(?:\.\d{1,4}){0,2})(?![\w]|\.\d)"
)
_OF_A_VERSION = re.compile(r"(?i)version|release|==|\bv\d|\b(?:using|with|on|in) +[\w-]* ?\d")
_OF_A_GOOD_VERSION = re.compile(r"(?i)\bwork(?:s|ed|ing)\b|\bfine\b|downgrad")
MOST_INLINE, _LONGEST_INLINE, _MOST_BRACKETS = 40, 300, 8


@dataclass(frozen=True)
class Account:
    text: str = ""
    pieces: tuple[Block | str, ...] = ()
    """Its prose, and the blocks that are no code, in their order."""
    code: tuple[tuple[Block, str], ...] = ()
    """Each block of Python, and its source."""
    session: shell.Session = field(default_factory=shell.Session)
    inline_calls: tuple[str, ...] = ()
    frames: tuple[tuple[str, str], ...] = ()
    """Files and functions of its tracebacks, outermost first."""
    versions: tuple[str, ...] = ()
    errors: tuple[str, ...] = ()

    @property
    def inputs(self) -> list[Block]:
        """Blocks that may be data, and not output."""
        blocks = (each for each in self.pieces if isinstance(each, Block))
        return [each for each in blocks if not _FRAME.search(each.text) and not shell.is_session(each.text)]

    @property
    def is_promising(self) -> bool:
        """Whether a test might be made of it, with the project at hand."""
        return bool(
            self.code
            or self.session.commands
            or self.session.programs
            or self.inline_calls
            or ((self.errors or self.frames) and (self.inputs or _QUOTATION.search(self.text)))
            or len(self.inputs) + len(_INLINE.findall(self.text)) > 1
        )

    def block_of(self, name: str, among: Sequence[Block]) -> Block | None:
        """The one that is introduced as this file."""
        for block in among:
            comment = _NAMING_COMMENT.match(block.text)
            if name in FILE_NAME.findall(block.lead[:500]) or (comment and comment[1] == name):
                return block
        return None


def read(
    text: str, body: Body, blocks: Sequence[Block], code: Sequence[tuple[Block, str]], errors: tuple[str, ...]
) -> Account:
    """`blocks` are those about the bug, and `code` those of them that are Python."""
    kept, python = set(map(id, blocks)), {id(block) for block, _ in code}
    others = kept - python
    pieces = tuple(each for each in body.pieces if isinstance(each, str) or id(each) in others)
    spans = _INLINE.findall(body.prose)[:MOST_INLINE]
    session = shell.read([each for each in pieces if isinstance(each, Block)], spans)
    calls = tuple(dict.fromkeys(each.strip() for each in spans if _is_a_call(each)))
    calls = calls or tuple(dict.fromkeys(_unmarked_calls(_INLINE.sub("", body.prose))))
    return Account(
        text,
        pieces,
        tuple(code),
        session,
        calls,
        tuple(_FRAME.findall(text)),
        tuple(dict.fromkeys(_versions(text))),
        errors,
    )


def _is_a_call(span: str) -> bool:
    """`parse()` only names a function."""
    node = expression_in(span)
    calls = [each for each in ast.walk(node) if isinstance(each, ast.Call)] if node else []
    return any(each.args or each.keywords for each in calls)


def _unmarked_calls(prose: str) -> Iterator[str]:
    """Only with a literal in it is `file(s)` more than a word."""
    done = 0
    for start in itertools.islice(_CALLEE.finditer(prose), MOST_INLINE):
        line = prose[start.start() : start.start() + _LONGEST_INLINE].partition("\n")[0]
        ends = [at + 1 for at, mark in enumerate(line) if mark == ")"][:_MOST_BRACKETS]
        call = next((line[:end] for end in reversed(ends) if _is_a_call(line[:end])), "")
        if start.start() >= done and re.search(r"['\"]|[(,=] ?-?\d", call):
            done = start.start() + len(call)
            yield call


def _versions(text: str) -> Iterator[str]:
    """Those that are said to have the bug."""
    heading = ""
    for line in (each[:300] for each in text.split("\n")[:MOST_LINES] if each.strip()):
        if (_OF_A_VERSION.search(line) or "version" in heading) and not _OF_A_GOOD_VERSION.search(line):
            yield from (
                found[2] for found in _VERSION.finditer(line) if not found[1] and "python" not in heading
            )
        heading = line.lower() if line.startswith(("#", "**")) else heading
