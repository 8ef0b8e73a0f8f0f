"""The result of a run. Field names are those of the JSON report.

Every string may come from the code under test, so it is data, never markup. Sentences are the
renderer's business. Paths are relative to the root, with forward slashes.
"""

from dataclasses import dataclass
from typing import Literal

FORMAT = 1

Status = Literal["explained", "unexplained", "flaky", "not-reproduced", "environment"]
Evidence = Literal["confirmed", "observed"]
Outcome = Literal["pass", "fail"]
Symptom = Literal["exception", "assertion", "wrong-value", "missing-error", "hang", "died", "unknown"]
OracleKind = Literal["same-failure", "property", "base", "rescue"]
AdviceKind = Literal["broken-invariant", "missing-case", "mishandled-case"]
Signal = Literal["spectrum", "slice", "traceback", "rescue", "diff", "revert"]
DiagnosisKind = Literal[
    "flaky",  # status flaky; `failed` of `runs`
    "order-dependent",  # status flaky; `subject` is the polluting test, if it was found
    "not-reproduced",  # status not-reproduced; said to be red, passed `runs` times here
    "not-found",  # status not-reproduced; said to be red, but pytest does not collect it
    "collection-error",  # status environment
    "import-error",  # status environment; `subject` is the missing module
    "fixture-error",  # status environment; `subject` is the fixture, if known
    "missing-service",  # status environment
    "interpreter-died",  # status unexplained; `subject` is the signal or exit code
    "out-of-memory",  # status unexplained
    "unexpected-pass",  # status unexplained; a strict xfail passed
    "test-fault",  # status unexplained; the test's own code fails, not the project's
    "behaviour-changed",  # status explained or unexplained; the change looks deliberate, the test outdated
    "out-of-time",  # status unexplained; the budget ran out first
]


@dataclass(frozen=True)
class Place:
    file: str
    line: int
    function: str = ""


@dataclass(frozen=True)
class Suspect:
    file: str
    line: int
    function: str = ""
    score: float = 0.0
    signals: tuple[Signal, ...] = ()


@dataclass(frozen=True)
class Contrast:
    """Values of one expression of the condition, as reprs. The red test's own comes first."""

    expression: str
    failing: tuple[str, ...] = ()
    passing: tuple[str, ...] = ()


@dataclass(frozen=True)
class Trial:
    """One experiment on the red test.

    `set`: `target = value` just before the line. `branch`: the test `target` taken as `value`
    (True, False, or "opposite"). `replace`: the expression `value` in place of `target`.
    `skip`: the statement `target` left out.
    """

    action: Literal["set", "branch", "replace", "skip"]
    target: str
    value: str
    outcome: Outcome


@dataclass(frozen=True)
class Point:
    value: str
    outcome: Outcome


@dataclass(frozen=True)
class Boundary:
    """The values of a numeric expression nearest to where the outcome changes, ascending."""

    expression: str
    points: tuple[Point, ...]


@dataclass(frozen=True)
class Origin:
    """Where a value was last set: one statement, or the loop around it."""

    expression: str
    file: str
    line: int
    end_line: int
    function: str = ""
    loop: bool = False
    changed: bool = False


@dataclass(frozen=True)
class Advice:
    """Which way to fix it, and why.

    broken-invariant: `holds` is true in every passing run, and the project's own code made the
    value that breaks it (`origin`), so fix before the line. missing-case: the values come from the
    caller and nothing on the way tests for them. mishandled-case: the branch `branch` deals with
    these values, wrongly.
    """

    kind: AdviceKind
    holds: str
    """The negation of the condition."""
    origin: Origin | None = None
    branch: Place | None = None
    changed_lines: tuple[Place, ...] = ()
    """Lines changed since the base that feed the condition."""


@dataclass(frozen=True)
class Patch:
    """A one-line edit that passes the red tests and the green ones that reach it. Nothing more is known."""

    file: str
    line: int
    before: str
    after: str
    """May hold a line break, where a guard goes around the line."""


@dataclass(frozen=True)
class Explanation:
    file: str
    line: int
    at: Literal["line", "return"]
    function: str
    fails_when: str
    evidence: Evidence
    experiments: int = 0
    """Runs on changed inputs or state that reached the line and agree with the condition."""
    failing_runs: int = 0
    passing_runs: int = 0
    counterexamples: int = 0
    """Runs that disagree with the condition."""
    values: tuple[Contrast, ...] = ()
    trials: tuple[Trial, ...] = ()
    """The most telling experiments: first one that passes, then one that fails."""
    stay_green: int | None = None
    """How many green tests reach the line and still pass when the first trial is applied wherever
    the condition holds. None if that was not checked or broke one."""
    always_held: tuple[str, ...] = ()
    boundary: Boundary | None = None
    advice: Advice | None = None
    patch: Patch | None = None


@dataclass(frozen=True)
class Diagnosis:
    """Why a failure is not treated as a logic bug, or was left unexplained."""

    kind: DiagnosisKind
    subject: str = ""
    failed: int = 0
    runs: int = 0


@dataclass(frozen=True)
class Effort:
    """What was tried."""

    generated_tests: int = 0
    locations: int = 0
    experiments: int = 0


@dataclass(frozen=True)
class Failure:
    """Red tests with one cause. The first is the one that was studied."""

    tests: tuple[str, ...]
    status: Status
    explanations: tuple[Explanation, ...] = ()
    suspects: tuple[Suspect, ...] = ()
    symptom: Symptom = "unknown"
    error: str = ""
    """The exception's type."""
    message: str = ""
    site: Place | None = None
    """Where the error was raised."""
    oracle: OracleKind | None = None
    diagnosis: Diagnosis | None = None
    smallest_test: str | None = None
    """Source of a smaller test that fails the same way, to paste beside the red one."""
    effort: Effort = Effort()


@dataclass(frozen=True)
class Timing:
    step: str
    seconds: float


@dataclass(frozen=True)
class Report:
    failures: tuple[Failure, ...] = ()
    format: int = FORMAT
    commit: str | None = None
    """The commit that line numbers refer to."""
    base: str | None = None
    directory: str = ""
    """The root, relative to the top of the repository."""
    pytest_args: tuple[str, ...] = ()
    assertions: tuple[str, ...] = ()
    seed: int = 0
    shard: tuple[int, int] = (1, 1)
    green_tests: int = 0
    budget_hit: bool = False
    values_hidden: bool = False
    notes: tuple[str, ...] = ()
    """Plain-text caveats about the run as a whole."""
    timings: tuple[Timing, ...] = ()
