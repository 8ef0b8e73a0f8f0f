"""The hidden first line by which whyred knows its comment again.

    <!-- whyred:1 id=default state=red head=0123abc... run=987.1 -->

Comments outlive releases, so this is a stored format (see docs/action.md). Readers skip fields that they
do not know, and every version keeps `id`.
"""

import re
from dataclasses import dataclass
from typing import Self
from urllib.parse import quote, unquote

from whyred.bot.github.context import NO_RUN, Run

VERSION = 1

_MARKER = re.compile(r"<!-- whyred:\d+((?: [a-z]+=[^\s>]*)+) -->")


@dataclass(frozen=True)
class Marker:
    id: str
    state: str
    """`red` (there is something to resolve), `resolved` or `notice`."""
    head: str = ""
    """The head of the pull request that the comment is about."""
    run: Run = NO_RUN

    def __str__(self) -> str:
        # No `--` may stand inside an HTML comment.
        name = quote(self.id, safe="").replace("--", "-%2D")
        run = f"{self.run.id}.{self.run.attempt}"
        return f"<!-- whyred:{VERSION} id={name} state={self.state} head={self.head} run={run} -->"

    @classmethod
    def of(cls, comment: str) -> Self | None:
        """Only the very start counts: further down may stand text from the code under test."""
        if not (found := _MARKER.match(comment)):
            return None
        fields = dict(field.split("=", 1) for field in found[1].split())
        run = re.fullmatch(r"(\d{1,20})\.(\d{1,9})", fields.get("run", ""))
        return cls(
            unquote(fields.get("id", "")),
            fields.get("state", ""),
            fields.get("head", ""),
            Run(int(run[1]), int(run[2])) if run else NO_RUN,
        )

    def is_newer_than(self, other: "Marker") -> bool:
        """Whether `other`, which is about the current head, must leave this comment alone."""
        if self.head != other.head or other.run == NO_RUN:
            return False
        if self.run.id == other.run.id:
            return self.run.attempt > other.run.attempt
        # A re-run keeps its old id, yet someone has just asked for it.
        return self.run.id > other.run.id and other.run.attempt == 1
