"""The result of a run. Field names are those of the JSON report.

Every string may come from the code under test, so it is data, never markup. Sentences are the
renderer's business. Paths are relative to the root, with forward slashes.
"""

from dataclasses import dataclass, replace
from typing import Literal

from whyred.engine.findings import DiagnosisKind as DiagnosisKind
from whyred.engine.findings import History as History
from whyred.engine.findings import Setting as Setting

FORMAT = 1

Status = Literal["explained", "unexplained", "flaky", "not-reproduced", "environment"]
Evidence = Literal["confirmed", "observed"]
Outcome = Literal["pass", "fail"]
Symptom = Literal["exception", "assertion", "wrong-value", "missing-error", "hang", "died", "unknown"]
OracleKind = Literal["same-failure", "property", "base", "rescue"]
OutsideKind = Literal["services", "files", "commands"]
AdviceKind = Literal["broken-invariant", "missing-case", "mishandled-case"]
Signal = Literal["spectrum", "slice", "traceback", "rescue", "diff", "revert"]


@dataclass(frozen=True)
class Place:
    file: str
    line: int
    function: str = ""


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
    `skip`: the statement `target` left out. `insert`: the statement `value` after the statement `target`.
    """

    action: Literal["set", "branch", "replace", "skip", "insert"]
    target: str
    value: str
    outcome: Outcome


@dataclass(frozen=True)
class Suspect:
    file: str
    line: int
    function: str = ""
    score: float = 0.0
    signals: tuple[Signal, ...] = ()
    rescue: Trial | None = None
    """With the signal `rescue`, the change under which the red test passed."""
    rescued_once: bool = False
    """Whether that takes making it at just one of the line's visits."""
    rescue_harms: bool = False
    """Whether a green test was seen to fail with it."""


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
    source: str = ""
    """The expression that the statement assigns."""
    returned: Place | None = None
    """For a call of the project: the innermost `return` that gave the value, or a function with none."""
    lacks_a_return: bool = False


@dataclass(frozen=True)
class Advice:
    """Which way to fix it, and why.

    broken-invariant: the project's own code computed the value (`origin`). mishandled-case: the branch
    `branch` on the way tests these values, or an edit at the line cures the test. missing-case: neither
    was found.
    """

    kind: AdviceKind
    holds: str
    """The negation of the condition."""
    origin: Origin | None = None
    branch: Place | None = None
    changed_lines: tuple[Place, ...] = ()
    """Lines changed since the base that feed the condition."""
    caller: Place | None = None
    """The call from which the crashing run got these values, if they are plain parameters."""
    untested: Place | None = None
    """The first line further on in the function that the red test runs, and no green one."""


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
class Culprit:
    """A change since the base. Lines are today's; a deletion has the line beside which it was."""

    kind: Literal["hunk", "dependency", "commit"]
    file: str
    line: int
    end_line: int
    function: str = ""
    removed: tuple[str, ...] = ()
    """The base's lines, without their ends. Only the first ones of a long change; none of a binary file."""
    added: tuple[str, ...] = ()
    omitted_lines: int = 0
    """How many more lines were removed or added."""
    file_was: Literal["edited", "added", "deleted", "renamed"] = "edited"
    """A deleted file has line 1, and exists only on the base."""
    old_file: str = ""
    """The name that a renamed file had."""
    in_tests: bool = False
    package: str = ""
    old_version: str = ""
    new_version: str = ""


@dataclass(frozen=True)
class Commit:
    id: str
    title: str = ""


@dataclass(frozen=True)
class Undoing:
    """What the runs with the culprits undone showed, beside that the red tests pass."""

    other_changes: int = 0
    """How many changes stayed in place."""
    tries: int = 0
    minimal: bool = True
    """False if time ran out before each culprit was shown to be needed."""
    green_checked: int = 0
    """How many green tests were run with the culprits undone."""
    turn_red: tuple[str, ...] = ()
    """Those of them that then fail."""


@dataclass(frozen=True)
class Difference:
    """The first value that differs between the red run and the run with the culprits undone, as reprs.

    `value`: `expression` just before the line. `branch`: the truth of the test `expression`, which is empty
    if it was changed. `return`: what `function` returns or yields there. `raise`: the error that now ends
    `function`, and what it returned before. `no-raise`: the other way round.
    """

    kind: Literal["value", "branch", "return", "raise", "no-raise"]
    file: str
    line: int
    function: str
    expression: str
    now: str
    before: str


@dataclass(frozen=True)
class StaleUse:
    """An unchanged line that still uses a name or a parameter that a culprit took away."""

    name: str
    file: str
    line: int
    function: str = ""


@dataclass(frozen=True, order=True)
class OutsideState:
    """Something that a test uses and that outlives the run."""

    kind: OutsideKind
    """The value of `--allow` that covers it."""
    subject: str
    """An address, a path, or the name of a command that could not be watched."""


@dataclass(frozen=True)
class Leftover:
    """State that an earlier test changes. With only this put back in between, the red test passed."""

    kind: Literal["variable", "default", "environment"]
    name: str
    place: Place | None = None
    """Where it is defined. The function is the one whose default it is, or the class that has it."""


@dataclass(frozen=True)
class Diagnosis:
    """Why a failure is not treated as a logic bug, or was left unexplained."""

    kind: DiagnosisKind
    subject: str = ""
    failed: int = 0
    runs: int = 0
    leftover: Leftover | None = None
    """For `order-dependent`."""
    definition: Place | None = None
    """The project's function whose parameters a call does not fit, or its name most like a missing one."""
    setting: Setting | None = None
    """Where CI's failure was not reproduced, the action's input that is most likely to help."""


@dataclass(frozen=True)
class Unconditional:
    """A line at which no run passed, whatever was varied: no condition sets the failing ones apart."""

    place: Place
    runs: int
    """How many runs with other inputs or values failed there. No green test runs the line."""
    has_green_tests: bool = True
    """Whether any ran at all."""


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
    culprits: tuple[Culprit, ...] = ()
    """A minimal set of changes, the most telling first, that was undone and with which the tests passed."""
    undoing: Undoing | None = None
    """There with `culprits`."""
    difference: Difference | None = None
    stale_use: StaleUse | None = None
    expectation: str = ""
    """Source of the test's statement that fails, if it is an assertion or expects an error."""
    history: History | None = None
    """What runs on the base showed. None without a base, or if they showed nothing."""
    suspect_pins: tuple[Culprit, ...] = ()
    """Changed pins whose old version could not be installed, where undoing all else cures nothing."""
    held_back: tuple[OutsideState, ...] = ()
    """Because it uses these, the test ran only as written: no experiment was made and no change undone."""
    leads: tuple[Explanation, ...] = ()
    """Conditions that fit the runs seen, but were not confirmed."""
    unconditional: Unconditional | None = None
    patch: Patch | None = None
    """It needs no condition. If there is one, the first explanation has it too."""
    was_caught: bool = False
    """Whether `error` was only logged or kept by a framework, and an assertion of the test failed later."""
    broken_by: Commit | None = None
    """Found by bisecting: the test passes on its parent's code. `culprits` are then hunks of it."""


def with_leads_apart(failure: Failure) -> Failure:
    """Only a confirmed condition explains. Reports of version 0.1.0 have the others among `explanations`."""
    confirmed = tuple(each for each in failure.explanations if each.evidence == "confirmed")
    leads = tuple(each for each in failure.explanations if each.evidence != "confirmed")
    status = "unexplained" if leads and not confirmed and failure.status == "explained" else failure.status
    return replace(failure, status=status, explanations=confirmed, leads=leads + failure.leads)


def importance(failure: Failure) -> tuple[int, bool, tuple[str, ...]]:
    """Sorts a report's failures."""
    return -len(failure.tests), not failure.culprits, failure.tests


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
    base_chosen: str = ""
    """If whyred chose the base: `HEAD` for uncommitted work, or the branch that this one left."""
    rootdir: str = ""
    """The folder that test ids start from, relative to the root."""
    held_back: tuple[OutsideState, ...] = ()
    """Other such state, for whose sake some green tests or some runs with changes undone were left out."""
    budget_left: bool = False
    """With `budget_hit`: only a step's share ran out, and the run ended well within the budget."""
    reproducer: str = ""
    """Source of the test that was made of a bug report."""
