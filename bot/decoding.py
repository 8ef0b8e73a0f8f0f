"""Saved or pasted output as plain lines of text."""

import codecs
import re

_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that the zero bytes of the first letters betray."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    match [byte != 0 for byte in data[:4]]:
        case [True, False, True, False]:
            return "utf-16-le"
        case [False, True, False, True]:
            return "utf-16-be"
    return None


def lines_of(text: str) -> list[str]:
    """Without colour codes and byte-order marks."""
    plain = _COLOUR.sub("", text).replace("\ufeff", "")
    # `str.splitlines` would also split at characters that code may hold.
    return plain.replace("\r\n", "\n").replace("\r", "\n").split("\n")
