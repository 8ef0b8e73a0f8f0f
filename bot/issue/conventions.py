"""What a name stands for in the project's own documentation. Reporters take such names for granted."""

import itertools
import re
from collections import Counter
from pathlib import Path

_PAGES = ("README*", "doc*/*.rst", "doc*/*.md", "doc*/*/*.rst", "doc*/*/*.md")
_MOST_PAGES, _LONGEST_PAGE = 200, 200_000


def usual_meaning(name: str, root: Path) -> str:
    """The line that most often sets it: an import, another name, or a call with no arguments."""
    setting = re.compile(
        rf"(?m)^ {{0,12}}(?:>>> )?((?:from [\w.]+ )?import [\w.]+ as {name}|{name} = [\w.]+(?:\(\))?) *$"
    )
    pages = (page for pattern in _PAGES for page in sorted(root.glob(pattern)))
    found: Counter[str] = Counter()
    for page in itertools.islice(pages, _MOST_PAGES):
        # A link could lead out of the project.
        if page.is_file() and page.resolve().is_relative_to(root.resolve()):
            with page.open(encoding="utf-8", errors="replace") as file:
                found.update(setting.findall(file.read(_LONGEST_PAGE)))
    return found.most_common(1)[0][0] if found else ""
