"""What a bug report tells: its code, commands, files, tracebacks and versions. Nothing is run here."""

import ast
import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from whyred.bot.issue import claims, shell, unmarked
from whyred.bot.issue.body import MOST_LINES, Block, Body, Line, is_python
from whyred.bot.issue.cues import QUOTED
from whyred.bot.issue.scripts import literals_in
from whyred.bot.issue.snippets import SHOWN, expression_in, with_print_calls
from whyred.engine.project.source import names_in

# Python's, IPython's and pytest's, also in a quotation.
_FRAME = re.compile(r'(?m)^[> ]{0,20}(?:File "?)?([^"\s]{1,300}\.py)(?:", line \d+,|:\d+[:,])? in (\w+)')
# The line at which the reporter's own script stopped.
_IN_OWN_FRAME = re.compile(r'(?m)^ *File "[^"\n]{1,300}", line \d+, in <module>\n +(\S.{0,300})$')
_ERROR = re.compile(r"[\w.]{0,80}(?:Error|Exception): ")
_MADE = re.compile(r"(?m)^(?:class |(?=\w{1,60} ?= ?))(\w+)")
_CALLEE = re.compile(r"(?<![\w.`/])[A-Za-z_][\w.]{1,80}\(")
_INLINE = re.compile(r"(?<!`)``?([^`\n]{1,300})``?(?!`)")
FILE_NAME = re.compile(
    r"(?<![\w./-])(?:\./)?((?:[\w-]{1,60}/){0,4}"
    r"(?:\.?(?:[\w-]{1,60}\.){1,3}[A-Za-z]\w{0,6}|\.[a-z]\w{2,20}))(?![\w/(]|\.\w)"
)
# What follows a command is as likely to be its output as the file that it names.
_COMMAND = re.compile(r"`(?:\$ )?(?!cat |type )[a-z.][\w./-]* [^`]+`")
_GIVES = re.compile(r"^\W{0,3}(?:gives|prints|outputs|produces|returns) (?:the|this)")
_QUOTATION = re.compile(r"[`\"']")
NAMING_COMMENT = re.compile(r"(?:#|//|<!--|;|--) *(?:file: *)?(\S+)(?: *-->)? *\n")
_VERSION = re.compile(
    r"(?i)(python\W{0,4}(?:version\W{0,4})?)?(?<![\w.])v?(\d{1,4}\.\d{1,4}(?:\.\d{1,4}){0,2})(?![\w]|\.\d)"
)
_OF_A_VERSION = re.compile(r"(?i)version|release|==|\bv\d|\b(?:using|with|on|in) +[\w-]* ?\d")
_OF_A_GOOD_VERSION = re.compile(r"(?i)\bwork(?:s|ed|ing)\b|\bfine\b|downgrad")
MOST_INLINE, _LONGEST_INLINE, _MOST_BRACKETS = 40, 300, 8
# A report that quotes values at all does so early.
_LONGEST_SEARCHED = 4000


Place = tuple[int, int]
"""A line of the report, and a column."""


@dataclass(frozen=True)
class Passage:
    """Some code, and where the report has it."""

    source: str
    place: Place = (-1, 0)
    lead: str = ""
    heading: str = ""


@dataclass(frozen=True)
class Account:
    text: str = ""
    pieces: tuple[Block | Line, ...] = ()
    """Its prose, and the blocks that may be no code, in their order."""
    code: tuple[tuple[Block, str], ...] = ()
    """Each block of Python, and its source."""
    session: shell.Session = field(default_factory=shell.Session)
    inline: tuple[Passage, ...] = ()
    """The code in its prose."""
    frames: tuple[tuple[str, str], ...] = ()
    """Files and functions of its tracebacks, outermost first."""
    versions: tuple[str, ...] = ()
    errors: tuple[str, ...] = ()
    unmarked: tuple[Block, ...] = ()
    """What may be data in its prose."""

    @property
    def inputs(self) -> list[Block]:
        """Blocks that may be data, and not output."""
        blocks = (each for each in self.pieces if isinstance(each, Block))
        return [
            each
            for each in blocks
            if not (_FRAME.search(each.text) or _ERROR.match(each.text) or shell.is_session(each.text))
        ]

    @property
    def is_promising(self) -> bool:
        """Whether a test might be made of it, with the project at hand."""
        tells_of_an_error = self.errors or self.frames or claims.tells_of_a_crash(self.text)
        tells_of_an_error = tells_of_an_error or claims.tells_of_an_unread_input(self.text)
        return bool(
            self.code
            or self.session.commands
            or self.session.programs
            or any("(" in each.source for each in self.inline)
            or (tells_of_an_error and (self.inputs or self.unmarked or _QUOTATION.search(self.text)))
            or len(self.inputs) + len(self.unmarked) + len(QUOTED.findall(self.text[:_LONGEST_SEARCHED])) > 1
        )

    @property
    def blocks_of_code(self) -> list[Block]:
        return [block for block, _ in self.code]

    @property
    def prose(self) -> list[Line]:
        return [each for each in self.pieces if isinstance(each, Line) and each.text.strip()]

    def block_of(self, name: str, among: Sequence[Block]) -> Block | None:
        """The one that is introduced as this file."""
        for block in among:
            comment = NAMING_COMMENT.match(block.text)
            lead = _COMMAND.sub("", block.lead[:500])
            is_named = name in FILE_NAME.findall(lead) and not _GIVES.search(lead.rpartition(name)[2])
            if is_named or (comment and comment[1] == name):
                return block
        return None


def read(
    text: str, body: Body, blocks: Sequence[Block], code: Sequence[tuple[Block, str]], errors: tuple[str, ...]
) -> Account:
    """`blocks` are those about the bug, and `code` those of them that are Python."""
    python = {id(block) for block, source in code if not _may_be_a_value(source)}
    others = set(map(id, blocks)) - python
    pieces = tuple(each for each in body.pieces if isinstance(each, Line) or id(each) in others)
    lines = [each for each in pieces if isinstance(each, Line)]
    spans = list(itertools.islice(_spans(lines), MOST_INLINE))
    session = shell.read(pieces, [Line(each.source, each.place[0]) for each in spans])
    made = {name for _, source in code for name in _MADE.findall(source)}
    marked = [each for each in spans if _is_code(each.source) or _reads_any(each.source, made)]
    bare = () if any(_is_a_call(each.source) for each in marked) else _unmarked_calls(lines, code)
    traced = () if code else _calls_in_tracebacks(pieces)
    inline = {each.source: each for each in reversed([*marked, *bare, *traced])}.values()
    return Account(
        text,
        pieces,
        tuple(code),
        session,
        tuple(sorted(inline, key=lambda each: each.place)),
        tuple(_FRAME.findall(text)),
        tuple(dict.fromkeys(_versions(text))),
        errors,
        unmarked.passages(text),
    )


def _may_be_a_value(source: str) -> bool:
    """Only running the code tells whether `Box(1)` is a call or the result of one."""
    return SHOWN not in source and "print(" not in source and expression_in(source) is not None


def _spans(lines: Sequence[Line]) -> Iterator[Passage]:
    for line in lines:
        for found in _INLINE.finditer(line.text):
            yield Passage(with_print_calls(found[1].strip().removeprefix(">>> ")), (line.at, found.start()))


def _is_a_call(span: str) -> bool:
    """`parse()` and `parse(...)` only name a function."""
    node = expression_in(span)
    calls = [each for each in ast.walk(node) if isinstance(each, ast.Call)] if node else []
    return any(each.keywords or {*map(ast.unparse, each.args)} - {"..."} for each in calls)


def _reads_any(span: str, names: Collection[str]) -> bool:
    """Whether it looks into something that the report's code has made."""
    is_a_look = isinstance(expression_in(span), ast.Attribute | ast.Call | ast.Subscript)
    return is_a_look and re.split(r"[.\[]", span)[0] in names


def _is_code(span: str) -> bool:
    is_set_up = re.match(r"(?:import|from) |\w+ = .*[)\]}'\"]$", span) and is_python(span)
    return bool(is_set_up) or _is_a_call(span)


def _unmarked_calls(lines: Sequence[Line], code: Sequence[tuple[Block, str]]) -> Iterator[Passage]:
    """Only with a literal in it, or a name that the code sets, is `file(s)` more than a word."""
    assigned = {name for _, source in code for name in re.findall(r"(?m)^(\w+) ?= ?", source)}
    starts = ((line, found.start()) for line in lines for found in _CALLEE.finditer(line.text))
    done = (0, 0)
    for line, start in itertools.islice(starts, MOST_INLINE):
        text = line.text[start : start + _LONGEST_INLINE]
        ends = [at + 1 for at, mark in enumerate(text) if mark == ")"][:_MOST_BRACKETS]
        call = next((text[:end] for end in reversed(ends) if _is_a_call(text[:end])), "")
        is_in_a_span = line.text.count("`", 0, start) % 2
        has_a_value = re.search(r"['\"]|[(,=] ?-?\d", call) or assigned & {*re.findall(r"[(,] ?(\w+)", call)}
        if (line.at, start) >= done and not is_in_a_span and has_a_value:
            done = (line.at, start + len(call))
            yield Passage(call, (line.at, start))


def _calls_in_tracebacks(pieces: Sequence[Block | Line]) -> Iterator[Passage]:
    """Those whose arguments are all spelled out."""
    blocks = (each for each in pieces if isinstance(each, Block))
    lines = ((block.at, line) for block in blocks for line in _IN_OWN_FRAME.findall(block.text))
    for at, line in itertools.islice(lines, MOST_INLINE):
        source = re.sub(r"^\w+ = ", "", line)
        if (call := expression_in(source)) and _is_a_call(source):
            calls = [each for each in ast.walk(call) if isinstance(each, ast.Call)]
            callees = {ast.unparse(each.func).partition(".")[0] for each in calls}
            if literals_in(call) and names_in(call) <= callees:
                yield Passage(source, (at, 0))


def _versions(text: str) -> Iterator[str]:
    """Those that are said to have the bug."""
    heading = ""
    for line in (each[:300] for each in text.split("\n")[:MOST_LINES] if each.strip()):
        if (_OF_A_VERSION.search(line) or "version" in heading) and not _OF_A_GOOD_VERSION.search(line):
            yield from (
                found[2] for found in _VERSION.finditer(line) if not found[1] and "python" not in heading
            )
        heading = line.lower() if line.startswith(("#", "**")) else heading
