"""The red tests in the log of a job that ran pytest."""

import re

from whyred.bot.action.decoding import lines_of, marked_encoding
from whyred.bot.action.results import Results

MAX_BYTES = 200 * 2**20
_MAX_LINE = 4000

# The runner's timestamp, a problem matcher's tag, and the `service-1  | ` of docker compose.
_PREFIX = re.compile(r"\s*(?:\d{4}-\d\d-\d\dT[\d:.]+Z )?(?:##\[error\])?(?:[\w.-]+ +\| )?")
_FILE = r"[^:\s\[][^:\[]*?\.\w+"
_SUMMARY = re.compile(
    rf"(?:\[gw\d+\] (?:\[[ \d%/]+\] )?)?(?:FAILED|ERROR|SUBFAILED(?:\[.*?\])? ?(?:\(.*?\))?) +({_FILE})::(.+)"
)
_VERBOSE = re.compile(rf"({_FILE})::(.+?)(?: <- \S+)? (?:FAILED|ERROR)(?: +\[[ \d%/]+\])?")
_HEADING = re.compile(r"_+ (?:ERROR at \w+ of )?(.+) _+")
_COLLECTION_ERROR = re.compile(r"_+ ERROR collecting .+ _+|ImportError while loading conftest .+")
_CLOSING_LINE = re.compile(r"(?:=+ )?((?:\d+ [a-z ]+, )*\d+ [a-z ]+) in [\d.]+s(?: \([\d:]+\))?(?: =+)?")
_WORTH_READING = re.compile(r"FAILED|ERROR|failed|error|_ |conftest")


def read(data: bytes) -> Results:
    """Red tests come out as node ids, relative to the folder where pytest ran."""
    text = data.decode(marked_encoding(data) or "utf-8", errors="replace")
    lines = [_bare(line[:_MAX_LINE]) for line in lines_of(text) if _WORTH_READING.search(line)]
    headings = {found[1] for line in lines if (found := _HEADING.fullmatch(line))}
    tests: dict[str, None] = {}
    for line in lines:
        if found := _SUMMARY.fullmatch(line):
            tests[_node_id(found[1], _without_message(found[2], headings))] = None
        elif found := _VERBOSE.fullmatch(line):
            tests[_node_id(found[1], found[2])] = None
    collection_failed = any(_COLLECTION_ERROR.fullmatch(line) for line in lines)
    # A log does not say which code page it is in, so such a name is not guessed at.
    garbled = any("\ufffd" in test for test in tests)
    return Results(
        tuple(tests), collection_failed or garbled or (not tests and any(map(_counts_failures, lines)))
    )


def _bare(line: str) -> str:
    return _PREFIX.sub("", line, count=1).strip()


def _node_id(file: str, rest: str) -> str:
    return file.replace("\\", "/") + "::" + rest


def _without_message(text: str, headings: set[str]) -> str:
    """Cut ` - message` off. Parameters may hold ` - ` and `]` too, and then the failure's heading decides."""
    name, bracket, _ = text.partition(" - ")[0].partition("[")
    if not bracket:
        return name
    readings = [text[: end.start() + 1] for end in re.finditer(r"\](?= - |$)", text)] or [text]
    headed = (each for each in readings if name.replace("::", ".") + each[len(name) :] in headings)
    return next(headed, readings[0])


def _counts_failures(line: str) -> bool:
    closing = _CLOSING_LINE.fullmatch(line)
    return bool(closing and re.search(r"\d (?:failed|errors?)\b", closing[1]))
