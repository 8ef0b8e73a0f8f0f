"""What to explain, and how hard to try."""

import ast
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Protocol, Self

from whyred.engine.errors import WhyredError
from whyred.engine.report import OutsideKind

Step = Literal["generation", "synthesis", "sampling", "rescue", "slice", "kernel"]


@dataclass(frozen=True)
class Assertion:
    """An expression that must hold just before a statement runs."""

    file: str
    line: int
    expression: str

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `FILE:LINE:EXPR`."""
        remedy = "Write it as FILE:LINE:EXPR, for example --assert 'grades.py:14:top >= 0'."
        found = re.fullmatch(r"(.+?):(\d{1,9}):(.+)", text, re.DOTALL)
        if not found:
            raise WhyredError(f"The assertion {text!r} lacks a file, a line or an expression.", remedy)
        expression = found[3].strip()
        try:
            ast.parse(expression, mode="eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            raise WhyredError(f"{expression!r} is not a Python expression: {error}", remedy) from None
        return cls(found[1], int(found[2]), expression)


class Remote(Protocol):
    """Where a shallow clone gets more of its history. It does what it can."""

    def deepen(self, commits: int) -> None:
        """So that there are this many, up to today's."""

    def fetch_tags(self, wanted: Callable[[str], bool]) -> None: ...


@dataclass(frozen=True)
class Options:
    root: Path = field(default_factory=Path.cwd)
    python: str | None = None
    """The project's interpreter. By default its virtual environment is looked for."""
    pytest_args: tuple[str, ...] = ()
    red_tests: tuple[str, ...] = ()
    """Tests known to be red, as node ids or JUnit's `classname::name`. Spares running the whole suite."""
    base: str | None = None
    assertions: tuple[Assertion, ...] = ()
    time_budget: float = 120.0
    seed: int = 0
    generated_tests: int = 240
    """The paper's M."""
    min_suspicion: float = 0.0
    """The paper's X: statements with a lower Ochiai score are no locations."""
    max_features: int = 10
    """The paper's N."""
    max_combined: int = 3
    """The paper's K."""
    without: frozenset[Step] = frozenset()
    shard: tuple[int, int] = (1, 1)
    """(I, N): explain only the I-th of N shares of the failure groups, counting from 1."""
    show_values: bool = True
    allow: frozenset[OutsideKind] = frozenset()
    """The kinds of state outside the private copy that are disposable, so that experiments may use them."""
    root_on_path: bool = True
    """Whether modules in the root can be imported, as under `python -m pytest` and unlike under `pytest`."""
    extra_files: tuple[tuple[str, str], ...] = ()
    """Names and texts of files that only the private copy gets, such as a test made of a bug report."""
    bisect: bool = False
    """Without a base, look for the commit that broke the first red test."""
    remote: Remote | None = None

    def uses(self, step: Step) -> bool:
        return step not in self.without

    @property
    def hang_limit(self) -> float:
        """How long a test with no timeout of its own may run."""
        return max(1.0, self.time_budget / 6)
