"""What can be run, and what comes of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar

from whyred.engine.probe import protocol

Label = Literal["pass", "fail", "irrelevant"]
Row = tuple[Any, ...]
"""The values of a point's terms at one visit, as the probe digests them."""

SLIPS = {"NameError", "UnboundLocalError", "InvalidVariant"}
WRONG_CALL = re.compile(r"\(\) (got|takes|missing) |^module '.*' has no attribute")
# The function of `unittest.mock` that raises a `side_effect`.
MOCK_RAISES = "_execute_mock_call:"
T = TypeVar("T")


class Line(NamedTuple):
    file: str
    line: int


class Location(NamedTuple):
    """Just before a statement runs, or as it returns or yields."""

    file: str
    line: int
    at: Literal["line", "return"] = "line"


class Rewrite(NamedTuple):
    """Another body for the function whose `def` is on that line."""

    file: str
    line: int
    source: str


class Case(NamedTuple):
    """A collected test, as it is or with other inputs."""

    test: str
    rewrite: Rewrite | None = None
    example: int | None = None
    """The number of an input that the test's Hypothesis strategies drew."""


@dataclass(frozen=True)
class Edit:
    """Another expression in the place of one in a statement, or another statement."""

    location: Location
    node_type: str
    """The expression's. For a statement, `after` or `instead`."""
    span: tuple[int, int, int, int]
    old: str
    new: str
    kind: Literal["branch", "replace", "skip", "insert"]
    cost: float
    """How unlikely it is as a fix."""
    stands_for: "Edit | None" = None
    """The edit elsewhere, such as of a constant, whose effect on this statement it has."""

    @property
    def as_written(self) -> "Edit":
        return self.stands_for or self

    @property
    def is_of_statement(self) -> bool:
        return self.node_type in ("after", "instead")

    @property
    def may_be_a_fix(self) -> bool:
        """Forcing a branch or leaving a statement out only shows where to look."""
        return self.kind in ("replace", "insert")


@dataclass(frozen=True)
class Change:
    """An intervention at a location: values to write, or an edit to switch on."""

    location: Location
    writes: tuple[tuple[str, str], ...] = ()
    edit: Edit | None = None
    visits: tuple[int, ...] | None = None
    """None for every visit."""
    guard: str | None = None
    """Applied only where this holds."""


class Job(NamedTuple):
    case: Case
    change: Change | None = None


@dataclass(frozen=True)
class Point:
    """What to compile in at a location."""

    location: Location
    terms: tuple[str, ...] = ()
    edits: tuple[Edit, ...] = ()
    mentioned: tuple[str, ...] = ()
    """Names and keys in the function's source, which the value graph takes first."""


class Operand(NamedTuple):
    whole: str
    """Like its repr."""
    part: str
    """The first element or stretch of text in which it differs from the other side."""


class Frame(NamedTuple):
    file: str
    line: int
    in_test: bool


@dataclass(frozen=True)
class Error:
    type: str
    message: str
    when: str = "call"
    frames: tuple[Frame, ...] = ()
    """Outermost first; only those in the project and its tests."""
    bases: tuple[str, ...] = ()
    causes: tuple[str, ...] = ()
    """The classes of the error and of all that led to it."""
    raise_statement: str = ""
    """Where the `raise` stands, unless an operation or a C function made the error."""
    root_message: str = ""
    """Of the first error, if the project raised this one in its place."""
    is_remote: bool = False
    """Whether it was raised in a worker process, where no experiment can be watched."""

    @property
    def project_frames(self) -> list[Line]:
        return [Line(frame.file, frame.line) for frame in self.frames if not frame.in_test]

    @property
    def raised_by_test(self) -> bool:
        """True of a test's own assertion, and of any error that never passed through the project."""
        if not self.project_frames:
            return True
        return self.frames[-1].in_test and bool({"AssertionError", "Failed"} & set(self.bases))

    @property
    def is_staged(self) -> bool:
        """Whether a stub of the test's raised it on purpose, and the project let it through."""
        in_test = self.frames and self.frames[-1].in_test and not self.raised_by_test
        return bool(in_test and self.raise_statement) or self.raise_statement.startswith(MOCK_RAISES)

    @property
    def is_endless(self) -> bool:
        """Whether the run went wrong early and then went on and on, so that its first visits tell most."""
        return self.type in ("Hang", "RecursionError")

    @property
    def is_slip(self) -> bool:
        """Whether the test is itself written wrongly, whatever the project would return."""
        wrong_call = self.type in ("TypeError", "AttributeError") and WRONG_CALL.search(self.message)
        return self.raised_by_test and (self.type in SLIPS or bool(wrong_call))

    @property
    def words(self) -> frozenset[str]:
        """Those of its message, without quoted values."""
        first_line = self.root_message.partition("\n")[0]
        # A None is another kind of fault than a value of the wrong type.
        unquoted = re.sub(r"""(['"]).*?\1|<.*>""", "", first_line.replace("'NoneType'", "NoneType"))
        return frozenset(re.findall(r"\b[^\W\d]{2,}\b", unquoted))


@dataclass(frozen=True)
class Run:
    outcome: Literal["pass", "fail", "skip", "abandoned", "died", "killed", "not-run", "absent"]
    error: Error | None = None
    seconds: float = 0.0
    exit_code: int = 0
    outputs: tuple[int, ...] = ()
    """Checksums of the values that the test's assertions would have compared."""
    raised: tuple[str | None, ...] = ()
    """For each block that expects an error, the one that came."""
    changes: int = 0
    """How often the change was applied."""
    visits: Mapping[Location, int] = field(default_factory=dict)
    rows: Mapping[Location, list[Any]] = field(default_factory=dict)
    rounds: Mapping[Location, list[int]] = field(default_factory=dict)
    """At a `for` line, the positions of the rows from later rounds, as opposed to entering the loop."""
    details: protocol.Details = field(default_factory=protocol.Details)
    caught: Error | None = None
    """The last error that was logged, or kept by a framework, and so did not end the test."""
    compared: tuple[Operand, ...] = ()
    """The two sides of the assertion that failed, in a run that could have an edit."""

    @property
    def is_red(self) -> bool:
        return self.outcome in ("fail", "died", "killed")

    @property
    def behaviour(self) -> object:
        """Equal for two runs that ended alike."""
        error = self.error
        told = error and (error.type, error.frames, re.sub("0x[0-9a-f]+", "", error.message))
        return self.outcome, told, self.compared


NOT_RUN = Run("not-run")
ABANDONED = Run("abandoned")
"""Stopped before it could do what it may not."""
ABSENT = Run("absent")
"""Of a test that another version of the project does not have."""


def read_error(message: protocol.Error) -> Error:
    return Error(
        str(message["type"]),
        str(message["message"]),
        message["when"],
        tuple(Frame(str(file), int(line), bool(in_test)) for file, line, in_test in message["frames"]),
        tuple(message["bases"]),
        tuple(message["causes"]),
        str(message["raise_statement"]),
        str(message["root_message"]),
        bool(message["is_remote"]),
    )


def read_operands(sides: Sequence[Sequence[str]]) -> tuple[Operand, ...]:
    return tuple(Operand(str(whole), str(part)) for whole, part in sides)


def read_run(message: protocol.Result, locations: list[Location]) -> Run:
    if "died" in message:
        return Run("died", exit_code=int(message["died"]))
    if "outcome" not in message:
        return ABANDONED if "abandoned" in message else Run("killed") if "killed" in message else NOT_RUN
    return Run(
        message["outcome"],
        read_error(message["error"]) if "error" in message else None,
        float(message["seconds"]),
        outputs=tuple(message.get("outputs", ())),
        raised=tuple(message.get("raised", ())),
        changes=message.get("changes", 0),
        visits=dict(zip(locations, message.get("visits", ()), strict=False)),
        rows={locations[int(number)]: rows for number, rows in message.get("rows", {}).items()},
        rounds={locations[int(number)]: rows for number, rows in message.get("rounds", {}).items()},
        details=message,
        caught=read_error(message["caught"]) if "caught" in message else None,
        compared=read_operands(message.get("compared", ())),
    )


def spread(items: Sequence[T], count: int) -> list[T]:
    """At most `count` of them, evenly spaced."""
    return list(items) if len(items) <= count else [items[n * len(items) // count] for n in range(count)]
