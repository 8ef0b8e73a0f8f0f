"""What an event asks of whyred. A trigger reads the event and returns one of these plans."""

from dataclasses import dataclass

from whyred.bot.action.inputs import Inputs
from whyred.bot.ci.rerun import Rerun
from whyred.bot.github.client import Client
from whyred.bot.github.comment import Thread
from whyred.bot.github.console import Console
from whyred.bot.github.context import Context
from whyred.bot.issue.reproducer import Reproducer
from whyred.engine.options import Assertion
from whyred.engine.report import Report


@dataclass(frozen=True)
class Job:
    """What every step of the action has at hand."""

    context: Context
    inputs: Inputs
    client: Client
    console: Console


@dataclass(frozen=True)
class Revision:
    """The code to run."""

    commit: str
    base: str | None = None
    """The commit to compare with."""
    pull_base: str | None = None
    """Or the tip of the branch that `pull_head` is to be merged into, from which the base is worked out."""
    pull_head: str | None = None
    from_workspace: bool = False
    """Take whatever the job has checked out, in place of `commit`."""


@dataclass(frozen=True)
class Explain:
    thread: Thread | None
    revision: Revision
    red_tests: tuple[str, ...] = ()
    guessed: bool = False
    """The red tests were picked out of logs and artifacts, so some may be another tool's."""
    assertions: tuple[Assertion, ...] = ()
    reproducer: Reproducer | None = None
    requested: bool = False
    """A person asked, and gets an answer even if the tests pass or cannot run."""
    rerun: Rerun | None = None
    """The failed job, as far as its log or its JUnit XML tells."""


@dataclass(frozen=True)
class Publish:
    thread: Thread | None
    report: Report


@dataclass(frozen=True)
class Resolve:
    thread: Thread | None
    commit: str


@dataclass(frozen=True)
class Reply:
    """An answer to a request that cannot be met."""

    thread: Thread
    status: str
    text: str


@dataclass(frozen=True)
class Skip:
    reason: str


Plan = Explain | Publish | Resolve | Reply | Skip
