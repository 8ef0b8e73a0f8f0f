"""Mark each culprit, or else each explained line, in the pull request's diff."""

import posixpath
from difflib import SequenceMatcher

from whyred.bot import render
from whyred.bot.github.clone import Clone
from whyred.bot.github.console import Console
from whyred.engine.errors import WhyredError
from whyred.engine.report import Culprit, Report

# The runner drops any more.
_MOST = 10


def annotate(console: Console, report: Report, clone: Clone, head: str | None) -> None:
    """`head` is the commit that GitHub shows annotations on, if the report may be of another."""
    for failure in [each for each in report.failures if each.culprits or each.explanations][:_MOST]:
        place = (failure.culprits or failure.explanations)[0]
        path = posixpath.normpath(posixpath.join(report.directory, place.file))
        if isinstance(place, Culprit) and place.file_was == "deleted":
            console.annotate("warning", render.headline(failure))
            continue
        line: int | None = place.line
        if head and report.commit and head != report.commit:
            line = _line_in(clone, head, path, report.commit, place.line)
        if line:
            console.annotate("warning", render.headline(failure), file=path, line=line)
        else:
            console.annotate("warning", f"{render.headline(failure)} ({path}:{place.line} after merging)")


def _line_in(clone: Clone, head: str, path: str, merge: str, line: int) -> int | None:
    """The base branch may have moved the line, or brought it."""
    try:
        clone.fetch(head)
    except WhyredError:
        return None
    merged, own = ((clone.text_of(commit, path) or "").split("\n") for commit in (merge, head))
    if merged == own:
        return line
    for in_merge, in_head, size in SequenceMatcher(None, merged, own).get_matching_blocks():
        if in_merge < line <= in_merge + size:
            return line - in_merge + in_head
    return None
