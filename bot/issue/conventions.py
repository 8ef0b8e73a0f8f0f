"""What a name stands for in the project's own documentation. Reporters take such names for granted."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

_PAGES = ("README*", "doc*/*.rst", "doc*/*.md", "doc*/*/*.rst", "doc*/*/*.md")
_MOST_PAGES, _LONGEST_PAGE = 200, 200_000


def usual_meaning(name: str, root: Path) -> str:
    """The line that most often sets it: an import, another name, or a call with no arguments."""
    setting = re.compile(
        rf"(?m)^ {{0,12}}(?:>>> )?((?:from [\w.]+ )?import [\w.]+ as {name}|{name} = [\w.]+(?:\(\))?) *$"
    )
    found = Counter(line for page in _read(root, _PAGES) for line in setting.findall(page))
    return found.most_common(1)[0][0] if found else ""


def called_in_readme(root: Path) -> set[str]:
    return {name for page in _read(root, _PAGES[:1]) for name in re.findall(r"\b(\w{1,60})\(", page)}


def _read(root: Path, patterns: Sequence[str]) -> Iterator[str]:
    pages = (page for pattern in patterns for page in sorted(root.glob(pattern)))
    for page in itertools.islice(pages, _MOST_PAGES):
        # A link could lead out of the project.
        if page.is_file() and page.resolve().is_relative_to(root.resolve()):
            with page.open(encoding="utf-8", errors="replace") as file:
                yield file.read(_LONGEST_PAGE)
