"""Permalinks into a repository on GitHub."""

import posixpath
from dataclasses import dataclass
from urllib.parse import quote


@dataclass(frozen=True)
class Links:
    server_url: str
    repository: str
    """owner/name"""
    commit: str
    head: str = ""
    """Where `commit` is a test merge, which is on no branch: the pull request's head, to link to instead."""
    merged_files: frozenset[str] = frozenset()
    """Those that the merge changed, whose lines are not the head's."""

    def of_commit(self, commit: str) -> str:
        return f"{self.server_url.rstrip('/')}/{quote(self.repository)}/commit/{commit}"

    def permalink(self, path: str, line: int, end_line: int = 0) -> str:
        """The address of some lines of a file, given by its path from the top of the repository."""
        # Normalised from "/", a path cannot climb out of the commit.
        inside = posixpath.normpath("/" + path.lstrip("/"))
        commit = self.head if self.head and inside[1:] not in self.merged_files else self.commit
        address = quote(f"{self.repository}/blob/{commit}{inside}", errors="backslashreplace")
        # GitHub shows documents rendered, without lines, unless asked.
        query = "?plain=1" if path.endswith((".md", ".rst")) else ""
        span = f"L{line}-L{end_line}" if end_line > line else f"L{line}"
        return f"{self.server_url.rstrip('/')}/{address}{query}#{span}"
