"""Preformatted evidence: the boundary's picture, the patch, the error and the commands."""

import posixpath
import re
import shlex
from itertools import groupby, takewhile

from whyred.bot.render.escape import one_line, shorten
from whyred.engine.report import Boundary, Culprit, Failure, Patch, Report

_PICTURE_WIDTH = 72
_MOST_POINTS = 12
_MESSAGE_LINES = 12
# The whole answer is to fit a dozen lines or so. The link leads to the rest.
_DIFF_LINES, _DIFF_WIDTH, _MOST_HUNKS = 8, 120, 3


def boundary_picture(boundary: Boundary) -> str:
    """The values over their outcomes, with a bar where the outcome changes. Long values go downwards."""
    name = one_line(boundary.expression, 60)
    sides = [
        [(one_line(point.value, 40), point.outcome) for point in points]
        for _, points in groupby(boundary.points[:_MOST_POINTS], key=lambda point: point.outcome)
    ]
    values = " | ".join("  ".join(value.rjust(4) for value, _ in side) for side in sides)
    outcomes = " | ".join("  ".join(outcome.rjust(len(value)) for value, outcome in side) for side in sides)
    if len(name) + len(values) <= _PICTURE_WIDTH:
        return f"{name}  {values}\n{' ' * len(name)}  {outcomes}"
    width = max((len(value) for side in sides for value, _ in side), default=0)
    rows = ("\n".join(f"{value.ljust(width)}  {outcome}" for value, outcome in side) for side in sides)
    return f"{name}\n" + f"\n{'-' * (width + 6)}\n".join(rows)


def diff(patch: Patch) -> str:
    removed = [f"-{line}" for line in patch.before.splitlines()]
    return "\n".join(removed + [f"+{line}" for line in patch.after.splitlines()])


def changes(culprits: tuple[Culprit, ...]) -> str:
    """A short diff."""
    shown = [each for each in culprits[:_MOST_HUNKS] if each.removed or each.added]
    rows = []
    for culprit in shown:
        if len(culprits) > 1:
            rows.append(f"@@ {one_line(culprit.file, _DIFF_WIDTH)}:{culprit.line} @@")
        rows += _hunk(culprit, max(2, _DIFF_LINES // len(shown)))
    return "\n".join(rows)


def _hunk(culprit: Culprit, room: int) -> list[str]:
    lines = [line for line in (*culprit.removed, *culprit.added) if line.strip()]
    shared = "".join(
        column[0] for column in takewhile(lambda column: len(set(column)) == 1, zip(*lines, strict=False))
    )
    skipped, mark = len(shared) - len(shared.lstrip()), ""
    if len(lines) > 1 and len(shared) - skipped > _DIFF_WIDTH * 0.75:
        # Cut off at their ends, long lines would look the same.
        skipped, mark = len(shared) - _DIFF_WIDTH // 2, "…"
    removed = culprit.removed[: max(room // 2, room - len(culprit.added))]
    added = culprit.added[: room - len(removed)]
    rows = [
        shorten(f"{sign}{mark}{line[skipped:]}".replace("\n", "\\n"), _DIFF_WIDTH)
        for sign, side in (("-", removed), ("+", added))
        for line in side
    ]
    more = len(culprit.removed) + len(culprit.added) - len(rows) + culprit.omitted_lines
    return rows + [f" … and {more:,} more"] * bool(more)


def error_text(failure: Failure) -> str:
    if not failure.message:
        return ""
    message = re.sub(r"\x1b\[[\d;]*m", "", failure.message)  # pytest's --color=yes
    named = not failure.error or message.startswith(failure.error)
    rows = (message if named else f"{failure.error}: {message}").splitlines()
    kept = [shorten(row, 200) for row in rows[:_MESSAGE_LINES]]
    return "\n".join(kept + ["…"] * (len(rows) > _MESSAGE_LINES))


def commands(failure: Failure, report: Report) -> str:
    """Shell commands that show the failure, and explain it again."""
    tests = [failure.tests[0]]
    if failure.diagnosis and failure.diagnosis.kind == "order-dependent":
        tests = [failure.diagnosis.subject, *tests] if failure.diagnosis.subject else []
    explain = ["whyred", "explain"]
    if len(tests) == 1:
        explain += ["--red", _operand(tests[0])]
    if report.base:
        explain += ["--base", report.base]
    for assertion in report.assertions:
        explain += ["--assert", assertion]
    if report.seed:
        explain += ["--seed", str(report.seed)]
    if report.pytest_args:
        explain += ["--", *report.pytest_args]
    paths = [posixpath.join(report.rootdir, test) for test in tests]
    steps = [["python", "-m", "pytest", *map(_operand, paths)], explain]
    if report.directory not in ("", "."):
        steps.insert(0, ["cd", _operand(report.directory)])
    # A command that had to be abridged or escaped for display would do something else when pasted.
    return "\n".join(line for line in map(shlex.join, steps) if one_line(line, 1200) == line)


def _operand(path: str) -> str:
    """Keep a path from being read as an option, or as pytest's file of arguments."""
    return f"./{path}" if path.startswith(("-", "@")) else path
