"""Keeps text from the code under test as text, in Markdown and in logs.

GitHub finds mentions, references and links in prose however it is escaped, but not in code.
So whatever is not a plain word goes into a code span or a fence that it cannot close.
"""

import re
from itertools import groupby, takewhile

_PLAIN_WORD = re.compile(r"\(?[A-Za-z0-9]+(?:['-][A-Za-z]+|[.,]\d+)*%?\)?[,.;:?]?")
_LINKED_WORD = re.compile(r"[0-9a-f]{7}|www\.", re.IGNORECASE)


class Markdown(str):
    """Text that is already safe to put into a comment."""

    __slots__ = ()


def printable(text: str, keep: str = "") -> str:
    """Spell out control, invisible and direction-changing characters, as `repr` does."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in keep else repr(c)[1:-1] for c in text)


def shorten(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"


def from_their_difference(one: str, other: str, limit: int) -> tuple[str, str]:
    """Without as much of their common start as it takes for the difference to outlast shortening."""
    common = sum(1 for _ in takewhile(bool, map(str.__eq__, one, other)))
    if max(len(one), len(other)) <= limit or common <= limit // 2:
        return one, other
    start = one.rfind(" ", common - limit // 2, common - 1) + 1 or common - limit // 4
    return f"…{one[start:]}", f"…{other[start:]}"


def one_line(text: str, limit: int = 300) -> str:
    return shorten(printable(text[: limit + 1]), limit)


def lines(text: str, limit: int = 4000) -> str:
    return shorten(printable(text[: limit + 1].replace("\r\n", "\n"), keep="\n\t"), limit).strip("\n")


def code(text: str, limit: int = 300) -> Markdown:
    """An inline code span."""
    content, ticks = _delimit(one_line(text, limit), 1)
    if not content.strip():
        return Markdown(f"`{content or ' '}`")
    # Markdown takes one space off each end, if both ends have one.
    pad = " " if content[0] in "` " or content[-1] in "` " else ""
    return Markdown(f"{ticks}{pad}{content}{pad}{ticks}")


def fence(text: str, language: str = "text", limit: int = 4000) -> Markdown:
    """A fenced block. It must start a line, outside any list or quote."""
    content, ticks = _delimit(lines(text, limit), 3)
    return Markdown(f"{ticks}{re.sub(r'[^a-z]', '', language)}\n{content}\n{ticks}")


def cell(markdown: str) -> Markdown:
    """Make inline Markdown fit a table cell, which a bar ends even inside a code span."""
    return Markdown(markdown.replace("|", "\\|"))


def prose(text: str, limit: int = 1000) -> Markdown:
    """A sentence, with every word that could mean something to GitHub in a code span."""
    words = shorten(text, limit).split()
    plain = [bool(_PLAIN_WORD.fullmatch(word)) and not _LINKED_WORD.search(word) for word in words]
    if words and re.fullmatch(r"\d+[.)]", words[0]):  # would start a list
        plain[0] = False
    pieces = []
    for is_plain, run in groupby(zip(words, plain, strict=True), key=lambda pair: pair[1]):
        phrase = " ".join(word for word, _ in run)
        punctuation = phrase[-1] if len(phrase) > 1 and phrase[-1] in ",.;:" else ""
        pieces.append(phrase if is_plain else code(phrase.removesuffix(punctuation), limit) + punctuation)
    return Markdown(" ".join(pieces))


def log_safe(text: str) -> str:
    """Text from which a terminal takes no escape sequence, and a runner no workflow command."""
    return without_commands(printable(text, keep="\n\t"))


def without_commands(text: str) -> str:
    # The runner obeys `::name` at the start of a line, and `##[name]` anywhere.
    return re.sub(r"(?m)^([ \t]*):(?=:)", r"\1\\:", text).replace("##[", "##\\[")


def _delimit(content: str, least: int) -> tuple[str, str]:
    # GitHub's parser does not match very long runs of backticks, so those are abridged.
    content = re.sub(r"`{21,}", "`" * 20 + "…", content)
    longest = max(map(len, re.findall(r"`+", content)), default=0)
    return content, "`" * max(least, longest + 1)
