"""How the same sentences are marked up: as plain text, for a terminal, or as Markdown."""

import posixpath
import re
from dataclasses import replace

from whyred.bot.render import escape
from whyred.bot.render.links import Links

LONGEST_VALUE = 80
_COMMIT = re.compile(r"[0-9a-f]{7,64}")


class Style:
    """Plain text. Every string of a report passes through one of these methods."""

    def text(self, marked_up: str) -> str:
        """Declare a sentence finished."""
        return marked_up

    def code(self, text: str) -> str:
        return f"`{escape.one_line(text)}`"

    def value(self, text: str) -> str:
        return self.code(escape.shorten(text, LONGEST_VALUE))

    def strong(self, text: str) -> str:
        return text

    def prose(self, text: str) -> str:
        return escape.one_line(text, 1000)

    def block(self, text: str, language: str = "text") -> str:
        return escape.lines(text)

    def link(self, label: str, file: str, line: int, end_line: int = 0) -> str:
        return label

    def place(self, file: str, line: int, end_line: int = 0) -> str:
        return self.link(self.code(f"{file}:{span(line, end_line)}"), file, line, end_line)

    def deleted(self, file: str) -> str:
        return self.code(file)

    def commit(self, commit: str) -> str:
        return self.code(commit[:7])

    def permalink(self, file: str, line: int, end_line: int = 0) -> str:
        return ""


class ColourStyle(Style):
    def code(self, text: str) -> str:
        return f"\x1b[36m{escape.one_line(text)}\x1b[39m"

    def strong(self, text: str) -> str:
        return f"\x1b[1m{text}\x1b[22m"

    def block(self, text: str, language: str = "text") -> str:
        if language != "diff":
            return super().block(text)
        colours = {"-": 31, "+": 32}
        rows = super().block(text).split("\n")
        return "\n".join(f"\x1b[{colours.get(row[:1], 39)}m{row}\x1b[39m" for row in rows)


class MarkdownStyle(Style):
    def __init__(self, links: Links | None, directory: str, base: str | None = None) -> None:
        self._base = base
        self._links = links
        self._directory = directory

    def text(self, marked_up: str) -> str:
        return escape.Markdown(marked_up)

    def code(self, text: str) -> str:
        return escape.code(text)

    def strong(self, text: str) -> str:
        return f"**{text}**"

    def prose(self, text: str) -> str:
        return escape.prose(text)

    def block(self, text: str, language: str = "text") -> str:
        return escape.fence(text, language)

    def link(self, label: str, file: str, line: int, end_line: int = 0) -> str:
        """Must not start a paragraph, where a `]:` in the label would make it a link definition."""
        address = self.permalink(file, line, end_line)
        return f"[{label}]({address})" if address else label

    def commit(self, commit: str) -> str:
        label = super().commit(commit)
        return (
            f"[{label}]({self._links.of_commit(commit)})"
            if self._links and _COMMIT.fullmatch(commit)
            else label
        )

    def deleted(self, file: str) -> str:
        """Only the base has it."""
        if not self._links or not self._base or not _COMMIT.fullmatch(self._base):
            return self.code(file)
        on_base = MarkdownStyle(replace(self._links, commit=self._base, head=""), self._directory)
        return on_base.link(self.code(file), file, 1)

    def permalink(self, file: str, line: int, end_line: int = 0) -> str:
        path = posixpath.join(self._directory, file)
        if not self._links or len(path) > 1000:
            return ""
        return self._links.permalink(path, line, end_line)


def span(line: int, end_line: int) -> str:
    return f"{line}-{end_line}" if end_line > line else str(line)
