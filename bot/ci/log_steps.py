"""The steps that a runner's log shows, with their expressions filled in and their secrets masked."""

import re
from collections.abc import Sequence

from whyred.bot.ci.job import Step

_OPENING, _CLOSING = "##[group]Run ", "##[endgroup]"
_ENDING = re.compile(
    r"##\[error\](Process completed with exit code|The operation was canceled|The action .* timed out)"
)
_SETTING = re.compile(r"  ([\w.-]+):(?: (.*))?")
_MOST_STEPS = 200


def steps_and_output(lines: Sequence[str]) -> tuple[tuple[Step, ...], range]:
    """The steps up to the one whose tests failed, and where that one's output is."""
    starts = [number for number, line in enumerate(lines) if line.startswith(_OPENING)][:_MOST_STEPS]
    spans = [range(start, end) for start, end in zip(starts, [*starts[1:], len(lines)], strict=False)]
    if not spans:
        return (), range(len(lines))
    failed = [span for span in spans if any(_ENDING.match(lines[number]) for number in span)] or spans
    # A step that may fail, such as a linter's, can come before the tests.
    with_tests = [span for span in failed if any(_speaks_of_tests(lines[number]) for number in span)]
    last = (with_tests or failed[-1:])[0]
    return tuple(_step(lines, span) for span in spans[: spans.index(last) + 1]), last


def _speaks_of_tests(line: str) -> bool:
    return (
        line.startswith(("FAILED ", "ERROR: test", "FAIL: test"))
        or "= FAILURES =" in line
        or "= ERRORS =" in line
    )


def _step(lines: Sequence[str], span: range) -> Step:
    end = next((number for number in span if lines[number].startswith(_CLOSING)), span.start + 1)
    title, *head = lines[span.start : end]
    shell = max((number for number, line in enumerate(head) if line.startswith("shell: ")), default=None)
    if shell is None:
        return Step(uses=title.removeprefix(_OPENING), inputs=_settings(head, "with:"))
    return Step(
        script="\n".join(head[:shell]),
        shell=head[shell].removeprefix("shell: "),
        env=_settings(head[shell:], "env:"),
    )


def _settings(lines: Sequence[str], heading: str) -> dict[str, str]:
    """Of a value of several lines, the first."""
    found = {}
    for line in lines[lines.index(heading) + 1 :] if heading in lines else ():
        if line in ("with:", "env:"):
            break
        if setting := _SETTING.fullmatch(line):
            found[setting[1]] = setting[2] or ""
    return found
