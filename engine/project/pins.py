"""The dependencies whose wanted version differs from the base's."""

import codecs
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from whyred.engine.launcher import Wanted
from whyred.engine.project.manifests import Declared, declared_in, reader_of

LOCK_FILE = re.compile(r"\.lock$|(^|/)pylock[^/]*$")


@dataclass(frozen=True)
class Pin:
    package: str
    file: str
    line: int
    old: str
    """A version, a range, or nothing."""
    new: str
    old_line: str
    new_line: str
    """Empty if the dependency was dropped."""
    wanted: Wanted | None
    """What the base asked for, if an index can give it."""


def changed_pins(files: Iterable[tuple[str, bytes, bytes]]) -> list[Pin]:
    """From each file's name, old and new content. Exact versions come first, then what people edit."""
    pins = [pin for name, *sides in files if reader_of(name) for pin in _changed(name, *map(_text, sides))]
    return sorted(pins, key=lambda pin: (not pin.old[:1].isdigit(), bool(LOCK_FILE.search(pin.file))))


def _text(content: bytes) -> str:
    # PowerShell writes the output of `pip freeze` in UTF-16.
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if is_wide else "utf-8-sig", "replace").replace("\r\n", "\n")


def _by_package(name: str, text: str) -> defaultdict[str, dict[str, Declared]]:
    found: defaultdict[str, dict[str, Declared]] = defaultdict(dict)
    for each in declared_in(name, text):
        found[each.package].setdefault(each.specifier, each)
    return found


def _changed(name: str, old_text: str, new_text: str) -> Iterator[Pin]:
    before, after = _by_package(name, old_text), _by_package(name, new_text)
    old_lines, new_lines = old_text.split("\n"), new_text.split("\n")
    for package in sorted({*before, *after}):
        gone = [each for key, each in before[package].items() if key not in after[package]]
        come = [each for key, each in after[package].items() if key not in before[package]]
        # A dependency that is new has no version to go back to.
        for old, new in zip_longest(gone, come[: len(gone)]):
            yield Pin(
                package,
                name,
                new.line if new else min(old.line, max(1, len(new_lines) - 1)),
                _version(old.specifier),
                _version(new.specifier) if new else "",
                old_lines[old.line - 1],
                new_lines[new.line - 1] if new else "",
                None if old.source is None else Wanted(package, old.specifier, old.source),
            )


def _version(specifier: str) -> str:
    exact = re.fullmatch(r"===?([^,*]+)", specifier)
    return exact[1] if exact else specifier
