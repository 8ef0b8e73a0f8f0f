"""The test that was made of a report, and what is to be said about it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Assumption = Literal[
    "alone",
    "import",
    "file",
    "variable",
    "command",
    "call",
    "named",
    "uncovered",
    "left-out",
    "wanted",
    "raises",
    "agreement",
    "part",
    "input",
    "unwanted",
]
Lack = Literal[
    "no-name", "no-file", "no-module", "no-wanted", "no-result", "no-effect", "no-script", "not-allowed"
]


class Remark(NamedTuple):
    kind: Assumption | Lack
    subject: str = ""


@dataclass(frozen=True)
class Made:
    test_module: str | None = None
    assumed: tuple[Remark, ...] = ()
    lacking: Remark | None = None
    """Why there is no test. Beside a test, that it only asks for another result than the reported one."""
