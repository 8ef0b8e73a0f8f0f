"""What the log of a failed job says."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Step:
    """Either a script or the use of an action."""

    script: str = ""
    uses: str = ""
    inputs: Mapping[str, str] = field(default_factory=dict)
    env: Mapping[str, str] = field(default_factory=dict)
    shell: str = ""
    directory: str = ""
    """From the top of the repository."""


@dataclass
class Traceback:
    """What a test's part of the log names. Chained errors are in it too."""

    errors: list[str] = field(default_factory=list)
    lines: set[tuple[str, int]] = field(default_factory=set)
    functions: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class FailedJob:
    red_tests: tuple[str, ...] = ()
    uncollected: tuple[str, ...] = ()
    """The files that pytest could not load."""
    has_unnamed_failure: bool = False
    tracebacks: Mapping[str, Traceback] = field(default_factory=dict)
    """By heading, such as `TestSeats.test_back[1]`."""
    name: str = ""
    system: str = "linux"
    python_version: str | None = None
    rootdir: str = ""
    """From the top of the repository."""
    steps: tuple[Step, ...] = ()
    """Those that ran, up to the one that failed. A log that is only pytest's output has none."""
    green_sessions: int = 0
    """How often the tests passed in that step, before they failed."""
    versions: Mapping[str, str] = field(default_factory=dict)
    seeds: tuple[str, ...] = ()
    """As arguments for pytest."""
    hash_seed: str = ""
    was_cut_off: bool = False
    """It ended while tests were running."""
    minutes: float = 0.0
