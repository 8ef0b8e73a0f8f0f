"""A report for a terminal or a log."""

import re
from collections.abc import Iterator

from whyred.bot.render import view
from whyred.bot.render.escape import without_commands
from whyred.bot.render.style import ColourStyle, Style
from whyred.engine.report import Report

_COLOUR = re.compile(r"\x1b\[\d+m")
# A word, where a piece of code counts as one, so that conditions can be copied whole.
_WORD = re.compile(r"(?:\x1b\[36m.*?\x1b\[39m|`[^`]*`|\S)+")


def terminal(report: Report, *, colour: bool = False, width: int = 100) -> str:
    style = ColourStyle() if colour else Style()
    sections = []
    for failure in view.in_reading_order(report):
        entry = view.entry(failure, report, style)
        title = _wrap(style.strong(entry.headline), width, "")
        lead = _wrap(entry.lead, width) if entry.lead else ""
        sections += ["\n".join(filter(None, [title, _indent(entry.diff), lead])), *_body(entry, width)]
    sections += [_wrap(note, width, "") for note in view.notes(report, style)]
    sections.append(style.strong(view.overview(report, style)))
    return without_commands("\n\n".join(sections)) + "\n"


def _body(entry: view.Entry, width: int) -> Iterator[str]:
    if entry.error and not entry.evidence:
        yield _fitted(entry.error, width)
    for paragraph in entry.paragraphs:
        yield _wrap(paragraph, width)
    if entry.evidence and entry.evidence.boundary:
        yield _indent(entry.evidence.boundary)
    if entry.patch:
        yield f"{_wrap(entry.patch_caption, width)}\n{_indent(entry.patch)}"
    if entry.smallest_test:
        yield f"{_wrap(entry.smallest_caption, width)}\n{_indent(entry.smallest_test)}"
    for caption, items in (
        ("Where to look first", entry.leading_suspects),
        ("Also", entry.other_explanations),
        ("Leads, not confirmed", entry.leads),
    ):
        if items:
            yield "\n".join([f"  {caption}:", *(_fitted(each, width) for each in items)])


def _indent(block: str) -> str:
    return "\n".join(f"    {row}".rstrip() for row in block.split("\n"))


def _fits(row: str, width: int) -> bool:
    return len(_COLOUR.sub("", row)) <= width


def _fitted(block: str, width: int) -> str:
    """Rows that fit keep their spacing."""
    rows = _indent(block).split("\n")
    return "\n".join(row if _fits(row, width) else _wrap(row, width, "    ") for row in rows)


def _wrap(text: str, width: int, indent: str = "  ") -> str:
    """textwrap would count colour codes as characters, and break inside code that fits a row."""
    rows: list[str] = []
    pieces = ([each] if _fits(indent + each, width) else each.split(" ") for each in _WORD.findall(text))
    for word in (word for piece in pieces for word in piece):
        if rows and _fits(f"{rows[-1]} {word}", width):
            rows[-1] += f" {word}"
        else:
            rows.append(indent + word)
    return "\n".join(rows)
