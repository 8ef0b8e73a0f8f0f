"""All that the engine and a probe say to each other, as JSON. Both sides are checked against these types.

The probe starts from `Settings` and sends a `Collection`. Then it answers each `Request` in turn.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Optional, Protocol, TypedDict

# Sets our lines apart from whatever a wrapper script prints before Python starts.
PREFIX = b"whyred "
ANY = "*"
"""In a permit, every name of its kind."""
LISTEN = "listen"
"""The effect of a test that opens a port."""
WIND_DOWN_SECONDS = 3.0
"""What a test that is cut off gets to tear its fixtures down."""

Touch = Sequence[str]
"""A kind of state outside the run, and the name of a file, service or command."""
Permits = Optional[Sequence[Touch]]
"""All other touches are refused. None is for the project's own tests, as written."""
Assertion = tuple[str, int, str]
Written = dict[str, tuple[str, list[str]]]
"""By name, the source of a value and the imports that it needs."""
Definition = tuple[str, int]
"""A function's file and first line."""
Look = Literal["digest", "explore", "vet", "show"]


class Variation(TypedDict, total=False):
    """Another version of the project."""

    files: dict[str, str | None]
    """In base64. None takes a file away."""
    packages: list[str]
    """Folders with other versions of dependencies."""
    tests: Sequence[str]
    whole_suite: bool


class Settings(TypedDict, total=False):
    pytest_args: Sequence[str]
    assertions: Sequence[Assertion]
    seed: int
    extra_files: dict[str, str | None]
    root_on_path: bool
    copy: Variation | None
    serves_tries: bool
    """Whether it collects nothing, and each job starts pytest on a variation of its own."""
    permitted: Permits
    directory: str
    kernel: bool
    lender: str
    """The scratch folder of an earlier probe, with what that has unpacked and compiled."""
    # The supervisor adds these, since the engine may be on another machine.
    checkout: str
    supervisor: int
    shielded: str
    watched: bool


class Error(TypedDict, total=False):
    test: str
    when: str
    type: str
    bases: list[str]
    causes: list[str]
    message: str
    frames: list[tuple[str, int, bool]]
    """Each with whether it is in a test."""
    raise_statement: str
    is_remote: bool
    root_message: str


class Collected(TypedDict, total=False):
    collection_errors: list[Error]
    rootdir: str
    started: bool


class LeftByImports(TypedDict, total=False):
    threads: bool
    sockets: bool
    touches: Sequence[Touch]
    held: Sequence[Touch]


class Collection(Collected, LeftByImports, total=False):
    tests: list[str]
    copy: str
    scratch: str
    seeded: bool
    cores: int | None


class Notice(TypedDict, total=False):
    """How the start went, or that pytest has ended."""

    booted: bool
    ready: bool
    old_python: str
    no_pytest: str
    python: str
    old_pytest: str
    bad_assertion: str
    reason: str
    exited: int
    output: str


class Imports(TypedDict):
    """What a try had to import."""

    own: list[str]
    """The project's top-level names."""
    others: list[str]


class Site(TypedDict):
    """An expression or statement, and the edits that can be switched on there."""

    number: int
    type: str
    span: Sequence[int]
    edits: list[str]


class Point(TypedDict):
    file: str
    line: int
    at: str
    terms: Sequence[str]
    mentioned: Sequence[str]
    sites: list[Site]


class Setup(TypedDict):
    number: int
    shape: int
    points: list[Point]


class Change(TypedDict, total=False):
    point: int
    visits: Sequence[int] | None
    guard: str | None
    site: int
    edit: int
    writes: Sequence[tuple[str, str]]


class Case(TypedDict, total=False):
    test: str
    rewrite: tuple[str, int, str]
    example: int
    change: Change


class Manner(TypedDict, total=False):
    """What to observe of tests that run in sequence, and when to stop."""

    cover: list[str] | None
    """Measure the lines of these files, or of all."""
    trace: bool
    record: Sequence[tuple[str, int, int]]
    """Note the values in the trace, from the first line that runs in one of these ranges."""
    harvest: int
    seed: int
    leftovers: bool
    put_back: Sequence[str]
    reseed: bool
    patient: bool
    stop_after: float
    stop_if_red: float


class Job(Manner, Variation, total=False):
    """What one fork is to do."""

    cases: list[Case]
    limit: float
    start_up: float
    memory: int
    allowed: list[str] | None
    """The effects that an experiment may have. None for a test as written."""
    fails_if_caught: str
    is_lot: bool
    """Whether all cases are of one test, and the first and the last are controls."""
    setup: int
    look: Look | None
    compare: bool
    """Give the two sides of a failed assertion, in place of pytest's slow account of them."""
    most_visits: int
    window: Mapping[str, tuple[int, int]]
    park: Literal["hook", "call", "control"]
    shape: int | None
    assertions: Sequence[Assertion]
    lists_imports: bool
    slot: int


class Station(TypedDict):
    key: str
    job: Job


class Request(TypedDict, total=False):
    """One of the `Questions`, or else a batch of jobs."""

    ask: str
    about: Sequence[Any]
    common: Job
    jobs: list[Job]
    workers: int
    seconds: float
    permitted: Permits
    fresh: bool
    station: Station | None
    setup: Setup
    imports: Imports
    """For a server of tries to import first, and keep."""


class FreshJob(TypedDict):
    """For a new interpreter."""

    job: Job
    name: str
    setup: Setup | None


class Sighting(TypedDict):
    """A frame's value graph."""

    nodes: list[tuple[str, int, str, object]]
    """An expression, its depth, its kind and its digest."""
    classes: dict[str, str]
    predicates: list[str]
    constants: list[tuple[str, object]]


class Recording(TypedDict, total=False):
    calls: list[Any]
    events: list[list[Any]]
    """Whether it is in the slice, the call, the file, the line, and the values."""


class Trace(TypedDict, total=False):
    statements: list[list[Any]]
    """A file, a line, its visits, its first step and its last, and its distance in the slice."""
    project: list[str]
    entries: list[Definition]
    helpers: list[Definition]
    """The tests' functions through which it entered the project."""
    body_starts: int
    complete: bool
    values: Recording
    compared: list[list[str]]


class TestFacts(TypedDict, total=False):
    definition: Definition | None
    hypothesis: bool
    arguments: Written
    constants: Written
    names: list[str]


class Details(TypedDict, total=False):
    trace: Trace
    test: TestFacts
    examples: list[list[Any]]
    leftovers: Sequence[Sequence[str]]


class Observed(TypedDict, total=False):
    """What the hooks saw. The keys are the points' numbers."""

    outputs: list[int]
    raised: list[str | None]
    changes: int
    visits: list[int]
    rows: dict[str, list[Any]]
    rounds: dict[str, list[int]]
    bases: dict[str, list[str]]


class Result(Details, Observed, total=False):
    """A job sends one for each case. A try first says what it collected; `cover` ends with the lines."""

    outcome: Literal["pass", "fail", "skip"]
    seconds: float
    body_seconds: float
    error: Error
    compared: list[list[str]]
    caught: Error
    touches: Sequence[Touch]
    effects: list[str]
    # In place of an outcome.
    abandoned: str
    refused: Touch
    died: int
    killed: bool
    cut: bool
    # Before the first case, and after the last.
    collected: Collected
    chosen: dict[str, list[str]]
    stale: list[str]
    imports: Imports
    lines: dict[str, dict[str, list[int]]]
    loaded: dict[str, str]


class Reply(TypedDict, total=False):
    results: list[list[Result]]
    """For each job of a batch."""
    answer: Any
    problem: str


class Parking(TypedDict, total=False):
    """From a station to its server."""

    parked: bool
    memory: int


class Layout(TypedDict):
    stale: list[str]
    """The installed files that differ from the checkout's."""
    tests: list[str]


class Questions(Protocol):
    """What a probe answers without running a test."""

    def source(self, file: str, /) -> str:
        """Empty if it cannot be read."""

    def syntax(self, text: str, /) -> object:
        """A portable tree, or None."""

    def learn(self, loaded: dict[str, str], /) -> None:
        """Take over where a fork imported files from."""

    def layout(self, files: Sequence[str], /) -> Layout:
        """With those of `files` that belong to the tests."""

    def mentions(self, text: str, /) -> list[str]:
        """The project's imported files, without the tests, that hold the text."""

    def packages(self, names: Sequence[str], /) -> dict[str, tuple[str, bool]]:
        """For each that is installed, its version and whether the tests have imported it yet."""

    def outlines(self, tests: Sequence[str], /) -> list[tuple[Definition | None, Written, bool]]:
        """Each test's function, its parameters, and whether it is a Hypothesis test."""

    def prepare(self, setup: Setup, /) -> None:
        """Compile a setup, once for all the forks that will use it."""
