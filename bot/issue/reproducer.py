"""Find what reproduces the bug in an issue: code, a transcript, or the id of a test."""

import ast
import json
import re
import textwrap
from contextlib import suppress
from dataclasses import dataclass, field

from whyred.bot.issue import account, markup, scripts, shell, transcripts
from whyred.bot.issue.account import Account
from whyred.bot.issue.body import LONGEST_CODE, TITLE, Block, is_python, parse_python, split
from whyred.bot.issue.snippets import SHOWN, with_output_as_comments
from whyred.bot.issue.wrapping import as_test_module
from whyred.engine.errors import WhyredError
from whyred.engine.project.source import names_in

MAX_CHARACTERS = 262_144
TEST_ID = re.compile(r"(?<![\w./-])\w[\w./-]*\.py(?:::\w+)+(?:\[[^\n`]{0,500}?\](?![^\s`'\".,;)]))?")

_FIELDS = re.compile(r"title:\t(.*)\n(?:[\w-]+:\t.*\n){1,20}--\r?\n")
_PYTHON = {"pycon", "python-repl", "doctest"} | {
    name + version for name in ("python", "py", "ipython") for version in ("", "2", "3")
}
_UNLABELLED = {"", "text", "txt", "plain", "plaintext", "console", "shell", "sh", "bash"}
_TRACEBACK = re.compile(
    r"Traceback \(most recent call last\)|^E {2,}\S|^ *File \".*\", line \d", re.MULTILINE
)
_NAMED_ERROR = re.compile(
    r"^(?:E +|\S{1,300}:\d+: )?(?:\w+\.)*([A-Z]\w*(?:Error|Exception|Warning))(?::| *$)", re.MULTILINE
)
_AFTER_FRAMES = re.compile(r"^  .*\n(?:\w+\.)*([A-Z]\w*)(?::| *$)", re.MULTILINE)
# A failing test, up to the line that pytest marks.
_LISTED_BY_PYTEST = re.compile(
    r"^    def test_\w+\((?:self)?\).*\n(?:(?: .*)?\n){0,60}?> {3}.*", re.MULTILINE
)
_LONG_INPUT = re.compile(r"(?s)[=(] ?[rbuf]{0,2}(\"{3}|'{3}).{0,4000}?\1")
_NOT_THE_BUG = re.compile(
    r"work-? ?around|\b(?:proposed|suggested|possible) (?:fix|solution|patch)|^\W*(?:fix|solution)\W*$", re.I
)
_INTRODUCES_OUTPUT = re.compile(r"\b(?:output|prints|returns|results?|expected|actual|got|get|gives)\b", re.I)
_ABRIDGED = re.compile(r"(?:\w{1,40} ?= ?)?[A-Z]\w{0,40}\(\s{0,40}\.\.\.")
# Earlier words are about something else.
_END_OF_LEAD = 40
_COLLECTIONS = (ast.List, ast.Tuple, ast.Set, ast.Dict)


@dataclass(frozen=True)
class Reproducer:
    script: str | None = None
    """The issue's code, if a test can be made of it."""
    tests: tuple[str, ...] = ()
    """The project's own tests that it names, if it has none."""
    reported_errors: tuple[str, ...] = ()
    """The types of the exceptions that it shows."""
    syntax_error: str | None = None
    """Why a block that is labelled as Python was left out."""
    account: Account = field(default_factory=Account, compare=False, repr=False)
    """All that it tells. With the project at hand, the test is made of this."""


def find(markdown: str, title: str = "") -> Reproducer:
    if len(markdown) > MAX_CHARACTERS:
        raise WhyredError(
            f"The issue is longer than {MAX_CHARACTERS:,} characters.", "Cut it down to the reproducer."
        )
    if title:
        # It may neither open a block nor introduce the body's first.
        markdown = f"{TITLE}{' '.join(title.replace('```', '`').split())}.\n\nReport\n\n{markdown}"
    body = split(markdown)
    blocks = [b for b in body.blocks if not (_NOT_THE_BUG.search(b.heading) or _NOT_THE_BUG.search(b.lead))]
    code: list[tuple[Block, str]] = []
    syntax_error = None
    for block in blocks:
        try:
            if source := _code_of(block, follows_code=bool(code)):
                code.append((block, source))
        except SyntaxError as error:
            if block.language in _PYTHON and not _errors_in(block.text):
                syntax_error = syntax_error or f"line {error.lineno or 1}: {error.msg}"
    code = _without_data(code, body.prose)
    texts = [body.prose, *(_without_inputs(block.text) for block in blocks)]
    errors = tuple(dict.fromkeys(error for text in texts for error in _errors_in(text)))
    tests = tuple(dict.fromkeys(test for text in texts for test in TEST_ID.findall(text)))
    sources, told = [source for _, source in code], account.read(markdown, body, blocks, code, errors)
    # Beside a test id, code that imports nothing is a quotation from the project, not a program.
    if sources and (not tests or any(re.search(r"^(?:import|from) ", each, re.M) for each in sources)):
        try:
            if as_test_module(script := "\n".join(sources)):
                return Reproducer(script, (), errors, account=told)
        except SyntaxError as error:
            syntax_error = error.msg
    return Reproducer(None, tests, errors, syntax_error, Account() if tests else told)


def find_as_printed(text: str) -> Reproducer:
    """A body alone, or as `gh issue view` prints it: under its fields, or as JSON."""
    if fields := _FIELDS.match(text):
        return find(text[fields.end() :], fields[1])
    with suppress(ValueError, RecursionError):
        match json.loads(text):
            case {"body": str(body), **others}:
                return find(body, str(others.get("title", "")))
    return find(text)


def _code_of(block: Block, *, follows_code: bool) -> str | None:
    listed = None if follows_code else _LISTED_BY_PYTEST.search(block.text[:LONGEST_CODE])
    text = re.sub(r"(?m)^>", " ", listed[0]) if listed else markup.without_line_numbers(block.text)
    lines = textwrap.dedent(text).split("\n")
    if typed := transcripts.statements_of(lines):
        return typed
    if block.language not in _PYTHON | _UNLABELLED or typed is not None or shell.writes_a_file(text):
        return None
    # A script is often pasted in one block with the traceback that it printed.
    told = enumerate(_without_inputs("\n".join(lines)).split("\n"))
    traceback = next((at for at, line in told if _starts_a_traceback(line)), len(lines))
    source = with_output_as_comments("\n".join(lines[:traceback]))
    statements = parse_python(source).body
    if (len(statements) == 1 and _ABRIDGED.match(source)) or _is_from_a_function(statements):
        return None
    if follows_code and _is_from_a_method(statements):
        return None
    is_introduced = follows_code and _INTRODUCES_OUTPUT.search(block.lead[-_END_OF_LEAD:])
    if is_introduced and block.language not in _PYTHON and "(" not in source:
        return None
    if all(isinstance(statement, ast.Expr | ast.AnnAssign) for statement in statements):
        # Output often parses too: `[1, 2]`, `numpy==2.1`, `KeyError: 3`, `Decimal('1.5')`.
        is_bare = SHOWN not in source and "print(" not in source
        values = [statement.value for statement in statements if isinstance(statement, ast.Expr)]
        are_collections = follows_code and values and all(isinstance(each, _COLLECTIONS) for each in values)
        if ((is_bare and is_introduced) or are_collections) and block.language not in _PYTHON:
            return None
        is_surely_code = block.language in _PYTHON or SHOWN in source
        acts = ast.Call | ast.Await | ast.Subscript | ast.Attribute if is_surely_code else ast.Call
        if not any(isinstance(node, acts) for value in values for node in ast.walk(value)):
            return None
    return source


def _starts_a_traceback(line: str) -> bool:
    """After one in a comment, the script goes on."""
    return bool(_TRACEBACK.search(line)) and not line.lstrip().startswith("#")


def _is_from_a_function(statements: list[ast.stmt]) -> bool:
    """As a line of the project is, that a report quotes."""
    plain = (each for each in statements if not isinstance(each, scripts.DECLARATIONS))
    nodes = [type(node) for each in plain for node in ast.walk(each)]
    return ast.Return in nodes and ast.FunctionDef not in nodes and ast.AsyncFunctionDef not in nodes


def _is_from_a_method(statements: list[ast.stmt]) -> bool:
    """Lines of a test's method may be run, and those of the project's may not."""
    attributes, _ = scripts.unbound_uses(ast.Module(statements, [])).get("self", (None, False))
    return attributes is not None and not any(each.startswith("assert") for each in attributes)


def _without_data(code: list[tuple[Block, str]], prose: str) -> list[tuple[Block, str]]:
    """Settings such as `PORT=80` parse as Python. They are code only if other code uses them."""
    trees = [parse_python(source if is_python(source) else "f()") for _, source in code]
    are_data = [SHOWN not in source and _is_data(tree) for (_, source), tree in zip(code, trees, strict=True)]
    used = {
        name for tree, is_data in zip(trees, are_data, strict=True) if not is_data for name in names_in(tree)
    }
    used |= {word for call in re.findall(r"\(([^()]{1,80})\)", prose) for word in re.findall(r"\w+", call)}
    return [
        each
        for each, tree, is_data in zip(code, trees, are_data, strict=True)
        if not is_data or any(isinstance(node, ast.Assign) and names_in(node) & used for node in tree.body)
    ]


def _is_data(tree: ast.Module) -> bool:
    only_values = all(isinstance(each, ast.Assign | ast.AnnAssign | ast.Expr) for each in tree.body)
    sets_a_name = any(isinstance(each, ast.Assign) for each in tree.body)
    return only_values and sets_a_name and not any(isinstance(each, ast.Call) for each in ast.walk(tree))


def _without_inputs(text: str) -> str:
    """With empty lines for the long texts that a script works on. An error in those is not the report's."""
    return _LONG_INPUT.sub(lambda found: "\n" * found[0].count("\n"), text)


def _errors_in(text: str) -> list[str]:
    errors: list[str] = _NAMED_ERROR.findall(text)
    if _TRACEBACK.search(text):
        errors += _AFTER_FRAMES.findall(text)
    return errors
