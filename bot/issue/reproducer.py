"""Find what reproduces the bug in an issue: code, a transcript, or the id of a test."""

import ast
import re
from dataclasses import dataclass, field

from whyred.bot.issue import account
from whyred.bot.issue.account import Account
from whyred.bot.issue.body import Block, parse_python, split
from whyred.bot.issue.snippets import OUT, SHOWN, with_output_as_comments, with_print_calls
from whyred.bot.issue.wrapping import as_test_module
from whyred.engine.errors import WhyredError

MAX_CHARACTERS = 262_144
TEST_ID = re.compile(r"(?<![\w./-])\w[\w./-]*\.py(?:::\w+)+(?:\[[^\n`]{0,500}?\](?![^\s`'\".,;)]))?")

_PYTHON = {"python", "python3", "py", "py3", "pycon", "ipython", "ipython3", "python-repl", "doctest"}
_UNLABELLED = {"", "text", "txt", "plain", "plaintext", "console", "shell", "sh", "bash"}
_PROMPT = re.compile(r"\s*(?:>>>|In \[\d+\]:)(?: (.*))?")
_CONTINUATION = re.compile(r"\s*\.\.\.:?(?: (.*))?")
_TRACEBACK = re.compile(
    r"Traceback \(most recent call last\)|^E {2,}\S|^ *File \".*\", line \d", re.MULTILINE
)
_NAMED_ERROR = re.compile(
    r"^(?:E +|\S{1,300}:\d+: )?(?:\w+\.)*([A-Z]\w*(?:Error|Exception|Warning))(?::| *$)", re.MULTILINE
)
_AFTER_FRAMES = re.compile(r"^  .*\n(?:\w+\.)*([A-Z]\w*)(?::| *$)", re.MULTILINE)
_NOT_THE_BUG = re.compile(
    r"work-? ?around|\b(?:proposed|suggested|possible) (?:fix|solution|patch)|^\W*(?:fix|solution)\W*$", re.I
)
_INTRODUCES_OUTPUT = re.compile(r"\b(?:output|prints|returns|results?|expected|actual|got|get|gives)\b", re.I)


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


def find(markdown: str) -> Reproducer:
    if len(markdown) > MAX_CHARACTERS:
        raise WhyredError(
            f"The issue is longer than {MAX_CHARACTERS:,} characters.", "Cut it down to the reproducer."
        )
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
    texts = [body.prose, *(block.text for block in blocks)]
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


def _code_of(block: Block, *, follows_code: bool) -> str | None:
    if block.language not in _PYTHON | _UNLABELLED:
        return None
    lines = block.text.split("\n")
    first = next((at for at, line in enumerate(lines) if _PROMPT.fullmatch(line)), None)
    if first is not None:
        opening = "\n".join(lines[:first])
        if not opening.startswith(("import ", "from ")):
            return _typed_in(lines)
        if _leads_into_a_session(opening, typed := _typed_in(lines)):
            return f"{opening}\n{typed}"
    # A script is often pasted in one block with the traceback that it printed.
    traceback = next((at for at, line in enumerate(lines) if _TRACEBACK.search(line)), len(lines))
    source = with_output_as_comments("\n".join(lines[:traceback]))
    statements = parse_python(source).body
    if all(isinstance(statement, ast.Expr | ast.AnnAssign) for statement in statements):
        # Output often parses too: `[1, 2]`, `numpy==2.1`, `KeyError: 3`, `Decimal('1.5')`.
        if follows_code and block.language not in _PYTHON and _INTRODUCES_OUTPUT.search(block.lead):
            return None
        acts = ast.Call | ast.Await | ast.Subscript if block.language in _PYTHON else ast.Call
        values = [statement.value for statement in statements if isinstance(statement, ast.Expr)]
        if not any(isinstance(node, acts) for value in values for node in ast.walk(value)):
            return None
    return source


def _leads_into_a_session(opening: str, typed: str) -> bool:
    """Otherwise it is a script, in which the prompt marks what was printed."""
    if not _is_python(opening) or any(isinstance(each, ast.Expr) for each in parse_python(opening).body):
        return False
    return any(isinstance(node, ast.Name) for node in ast.walk(parse_python(typed)))


def _typed_in(transcript: list[str]) -> str:
    """The statements of an interactive session. Those that were typing errors then are left out now."""
    entries: list[str] = []
    continuing = False
    for line in transcript:
        if prompt := _PROMPT.fullmatch(line):
            entries.append(with_print_calls(prompt[1] or ""))
            continuing = True
        elif continuing and (more := _CONTINUATION.fullmatch(line)):
            entries[-1] += "\n" + (more[1] or "")
        else:
            continuing = False
            if entries and line.strip():
                entries[-1] += f"\n{SHOWN}{OUT.sub('', line)}"
    return "\n".join(filter(_is_python, entries))


def _is_python(source: str) -> bool:
    try:
        parse_python(source)
    except SyntaxError:
        return False
    return True


def _errors_in(text: str) -> list[str]:
    errors: list[str] = _NAMED_ERROR.findall(text)
    if _TRACEBACK.search(text):
        errors += _AFTER_FRAMES.findall(text)
    return errors
