"""Puts undone changes into the report's terms."""

import ast
import contextlib
import importlib.util
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from whyred.engine.cure.causes import Cause
from whyred.engine.cure.coherence import bound_names, words
from whyred.engine.cure.likelihood import function_of, is_remark
from whyred.engine.cure.tries import Change, hunks_among
from whyred.engine.generate.assertions import EXPECTS_ERROR, EXPECTS_WARNING, callee_name
from whyred.engine.logbook import Finding
from whyred.engine.project.changes import Changes
from whyred.engine.project.hunks import Hunk, split_lines
from whyred.engine.project.pins import Pin
from whyred.engine.project.source import Function, Sources
from whyred.engine.report import Culprit, Failure, Patch, StaleUse, Undoing
from whyred.engine.runs import Error, Line

# A comment shows fewer still, and the rest is one click away.
MOST_LINES, LONGEST_LINE = 40, 400
MISSING_NAME = re.compile(r"(?:name|attribute|argument|module named) '(?:[\w.]+\.)?(\w+)'")


def _text(lines: Sequence[bytes], content: bytes | None, is_python: bool) -> tuple[str, ...]:
    declaration = b"".join(split_lines(content)[:2]) if is_python else b""
    encoding = "utf-8"
    if found := re.search(rb"(?m)^[ \t]*#.*?coding[:=][ \t]*([-\w.]+)", declaration):
        with contextlib.suppress(SyntaxError, ValueError, LookupError):
            importlib.util.decode_source(content or b"")
            encoding = found[1].decode()
    return tuple(
        line.decode(encoding, "replace").rstrip("\r\n")[:LONGEST_LINE] for line in lines[:MOST_LINES]
    )


def _without_blank_ends(lines: list[bytes]) -> tuple[int, list[bytes]]:
    """And how many went from the start."""
    kept = [number for number, line in enumerate(lines) if line.strip()] or [0, len(lines)]
    return kept[0], lines[kept[0] : kept[-1] + 1]


def describe_pin(pin: Pin, old_version: str, new_version: str) -> Culprit:
    removed, added = ((line,) if line else () for line in (pin.old_line, pin.new_line))
    place = Culprit("dependency", pin.file, pin.line, pin.line, removed=removed, added=added)
    return replace(place, package=pin.package, old_version=old_version, new_version=new_version)


def _fate(hunk: Hunk) -> Literal["edited", "added", "deleted", "renamed"]:
    if hunk.file.new is None:
        return "deleted"
    return "added" if hunk.file.old is None else "renamed" if hunk.of_file else "edited"


def _beside_deletion(hunk: Hunk, function: Function | None, changes: Changes) -> int:
    """Of the two lines, the one in its function; if both are, one that was itself changed."""
    edits = [each.lines for each in changes.hunks if each.file is hunk.file and each.added]
    lines = [line for line in (hunk.new_start + 1, hunk.new_start) if 0 < line <= len(hunk.file.new_lines)]
    lines = [line for line in lines if not function or line in function.lines] or lines
    return min(lines, key=lambda line: not any(line in edit for edit in edits), default=1)


def describe_change(change: Change, changes: Changes) -> Culprit:
    if not isinstance(change, Hunk):
        return describe_pin(change.pin, change.old.version, change.new_version)
    file = change.file
    function = function_of(change, changes.sources[file.name]) if file.is_python and file.new else None
    (_, removed), (skipped, added) = map(_without_blank_ends, (change.removed, change.added))
    if file.is_binary:
        removed, added, line = [], [], 1
    elif added:
        line = change.new_start + skipped + 1
    else:
        line = _beside_deletion(change, function, changes)
    return Culprit(
        "hunk",
        file.name,
        line,
        line + max(0, len(added) - 1),
        function.name if function else "",
        _text(removed, file.old, file.is_python),
        _text(added, file.new, file.is_python),
        sum(max(0, len(side) - MOST_LINES) for side in (removed, added)),
        _fate(change),
        file.old_name if _fate(change) == "renamed" else "",
        file.name in changes.test_files,
    )


def _takes_away(hunk: Hunk, name: str) -> bool:
    """Whether it removes the definition of a name, a parameter or a module."""
    if hunk.of_file:
        return hunk.file.old is not None and name in re.split(r"[/.]", hunk.file.old_name)
    code = [line for line in hunk.removed if not is_remark(line)]
    parameter_or_field = re.compile(rb"(?m)(?:def .*[(, *]|^\s*(?:self\.)?)%b\s*[:=,)]" % name.encode())
    defines = name.encode() in bound_names(code) or parameter_or_field.search(b"".join(code))
    return bool(defines) and name.encode() not in words(hunk.added)


def stale_use(
    changes: Sequence[Change], error: Error | None, sources: Sources
) -> tuple[Hunk, StaleUse] | None:
    """The hunk that took away the name that the error misses, and the unchanged line that uses it."""
    missing = MISSING_NAME.search(error.message) if error else None
    if not error or not missing or not error.frames:
        return None
    name, place = missing[1], Line(*error.frames[-1][:2])
    hunks = hunks_among(changes)
    remover = next((hunk for hunk in hunks if hunk.file.is_python and _takes_away(hunk, name)), None)
    statement = sources.statement(place)
    lines = statement.lines if statement else [place.line]
    source = sources[place.file].lines
    uses = [n for n in lines if n <= len(source) and re.search(rf"\b{name}\b", source[n - 1])]
    if (
        not remover
        or not uses
        or any(h.file.name == place.file and h.new_start < uses[0] <= h.new_end for h in hunks)
    ):
        return None
    return remover, StaleUse(name, place.file, uses[0], sources.function_name(place))


def expectation(error: Error | None, sources: Sources) -> str:
    """The source of the test's check that fails."""
    if not error or not error.frames or not error.raised_by_test or error.is_slip:
        return ""
    statement = sources.statement(Line(*error.frames[-1][:2]))
    if not statement:
        return ""
    callees = [callee_name(node) for node in statement.nodes]
    if not isinstance(statement.node, ast.Assert) and not any(
        name.startswith("assert") or name in EXPECTS_ERROR | EXPECTS_WARNING for name in callees
    ):
        return ""
    lines = sources[statement.file].lines[statement.lines.start - 1 : statement.lines.stop - 1]
    return " ".join(line.strip() for line in lines).removesuffix(":")[:LONGEST_LINE]


def with_culprits(failure: Failure, cause: Cause, error: Error | None, changes: Changes) -> Failure:
    undone, sources = cause.culprits.changes, changes.sources
    remover, use = stale_use(undone, error, sources) or (None, None)
    culprits = (
        describe_change(change, changes) for change in sorted(undone, key=lambda each: each != remover)
    )
    return replace(
        failure,
        culprits=tuple(sorted(culprits, key=lambda each: each.in_tests)),
        undoing=Undoing(cause.other_changes, cause.tries, cause.culprits.is_minimal),
        stale_use=use,
        expectation=expectation(error, sources),
    )


def first_news(cause: Cause, error: Error | None, changes: Changes) -> Finding:
    """One line on the culprit, for someone who is waiting for the rest."""
    failure = with_culprits(Failure(cause.tests, "unexplained"), cause, error, changes)
    first, *others = failure.culprits
    place = f"{first.file}:{first.line}" + (f" in {first.function}" if first.function else "")
    more = f" and {len(others)} more" if others else ""
    return Finding(f"Culprit: undoing the change at {place}{more} makes {cause.tests[0]} pass.")


def with_revert(failure: Failure) -> Failure:
    """The only patch that is offered beside a culprit is its own old line."""
    (culprit, *others), undoing = failure.culprits, failure.undoing
    is_one_line = culprit.kind == "hunk" and len(culprit.added) == len(culprit.removed) == 1 and not others
    if not is_one_line or not failure.explanations or not undoing or undoing.turn_red:
        return failure
    if LONGEST_LINE in map(len, (*culprit.added, *culprit.removed)):
        return failure
    patch = Patch(culprit.file, culprit.line, culprit.added[0], culprit.removed[0])
    return replace(
        failure, explanations=(replace(failure.explanations[0], patch=patch), *failure.explanations[1:])
    )
