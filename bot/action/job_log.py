"""Reads the log of a job that ran pytest, unittest or Django's tests."""

import re
from collections.abc import Collection, Mapping
from datetime import datetime

from whyred.bot.action.results import Results
from whyred.bot.ci import log_tracebacks
from whyred.bot.ci.job import FailedJob, Traceback
from whyred.bot.ci.log_setting import with_setting
from whyred.bot.ci.log_steps import steps_and_output
from whyred.bot.decoding import lines_of, marked_encoding

MAX_BYTES = 200 * 2**20
_MAX_LINE = 4000

_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d")
# The runner's timestamp, before which `gh run view --log` puts the job and the step.
_STAMP = re.compile(rf"^(?:[^\t]*\t[^\t]*\t)?{_TIME.pattern}[\d.]*Z ?")
# A problem matcher's tag, and the `service-1  | ` of docker compose.
_PREFIX = re.compile(r"\s*(?:##\[error\])?(?:[\w.-]+ +\| )?")
_FILE = r"[^:\s\[][^:\[]*?\.\w+"
_SUMMARY = re.compile(
    rf"(?:\[gw\d+\] (?:\[[ \d%/]+\] )?)?(?:FAILED|ERROR|SUBFAILED(?:\[.*?\])? ?(?:\(.*?\))?) +({_FILE})::(.+)"
)
_SUMMARY_ERROR = re.compile(r" - (?:\w+\.)*([A-Z]\w*):")
_VERBOSE = re.compile(rf"({_FILE})::(.+?)(?: <- \S+)? (?:FAILED|ERROR)(?: +\[[ \d%/]+\])?")
_COLLECTION_ERROR = re.compile(r"_+ ERROR collecting (.+) _+|ImportError while loading conftest '?(.+?)'?\.?")
_TEST_FILE = re.compile(r"(?:^|/)(?:test_[^/]*|[^/]*_test)\.py$")
# unittest's stand-ins for what fails around the tests. And a log does not say which code page it is in.
_NO_TEST = re.compile(r"\._FailedTest\b|::(?:setUp|tearDown)(?:Class|Module)$|\ufffd")
_CLOSING_LINE = re.compile(r"(?:=+ )?((?:\d+ [a-z ]+, )*\d+ [a-z ]+) in [\d.]+s(?: \([\d:]+\))?(?: =+)?")
_WORTH_READING = re.compile(r"FAIL|ERROR|failed|error|_ |conftest")


def results_of(job: FailedJob) -> Results:
    return Results(job.red_tests, job.has_unnamed_failure or bool(job.uncollected))


def read_job(data: bytes) -> FailedJob:
    """Red tests come out as node ids from the folder where pytest ran, or else as JUnit names them."""
    text = data.decode(marked_encoding(data) or "utf-8", errors="replace")
    written = [_STAMP.sub("", line[:_MAX_LINE], count=1) for line in lines_of(text)]
    steps, output = steps_and_output(written)
    lines = list(map(_bare, written))
    tracebacks = log_tracebacks.read(lines)
    telling = [line for line in lines if _WORTH_READING.search(line)]
    tests = _named_tests(telling, tracebacks) or _tests_by_heading(tracebacks)
    uncollected = (found[1] or found[2] for line in telling if (found := _COLLECTION_ERROR.fullmatch(line)))
    job = FailedJob(
        red_tests=tuple(test for test in tests if not _NO_TEST.search(test)),
        uncollected=tuple(dict.fromkeys(name.replace("\\", "/") for name in uncollected)),
        has_unnamed_failure=any(map(_NO_TEST.search, tests))
        or (not tests and any(map(_counts_failures, telling))),
        tracebacks=tracebacks,
        steps=steps,
        minutes=_minutes(text),
    )
    return with_setting(job, lines, output)


def _named_tests(lines: list[str], tracebacks: dict[str, Traceback]) -> list[str]:
    """Where a test has no traceback, it gets one with the error of its summary line."""
    tests: dict[str, None] = {}
    for line in lines:
        if found := _SUMMARY.fullmatch(line):
            name = _without_message(found[2], tracebacks)
            tests[test := _node_id(found[1], name)] = None
            if error := _SUMMARY_ERROR.match(found[2], len(name)):
                tracebacks.setdefault(log_tracebacks.heading_of(test), Traceback([error[1]]))
        elif found := _VERBOSE.fullmatch(line):
            tests[_node_id(found[1], found[2])] = None
        elif found := log_tracebacks.UNITTEST_HEADING.fullmatch(line):
            tests[log_tracebacks.unittest_id(found)] = None
    return list(tests)


def _tests_by_heading(tracebacks: Mapping[str, Traceback]) -> list[str]:
    """Where there is no summary, as with pytest-pretty. Nothing, unless each heading has one test file."""
    tests = []
    for heading, traceback in tracebacks.items():
        files = {file for file, _ in traceback.lines if _TEST_FILE.search(file)}
        name, bracket, parameters = heading.partition("[")
        if len(files) != 1 or not name.replace(".", "_").isidentifier() or name.endswith(".py"):
            return []
        tests.append(_node_id(files.pop(), name.replace(".", "::") + bracket + parameters))
    return tests


def _minutes(text: str) -> float:
    first, last = (_TIME.findall(part) for part in (text[:_MAX_LINE], text[-_MAX_LINE:]))
    try:
        return (datetime.fromisoformat(last[-1]) - datetime.fromisoformat(first[0])).total_seconds() / 60
    except (IndexError, ValueError):
        return 0.0


def _bare(line: str) -> str:
    return _PREFIX.sub("", line, count=1).strip()


def _node_id(file: str, rest: str) -> str:
    return file.replace("\\", "/") + "::" + rest


def _without_message(text: str, headings: Collection[str]) -> str:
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
