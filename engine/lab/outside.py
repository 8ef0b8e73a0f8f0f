"""The state that outlives the run: which tests use it, and what the user lets whyred do with it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, get_args

from whyred.engine.launcher import Enclosure, Launcher
from whyred.engine.probe.protocol import ANY, Collection, Permits, Result
from whyred.engine.report import OutsideKind, OutsideState

KINDS: frozenset[OutsideKind] = frozenset(get_args(OutsideKind))


def allowed_in(launcher: Launcher, allowed: frozenset[OutsideKind]) -> frozenset[OutsideKind]:
    """What lies in a sandbox is thrown away with it."""
    if not isinstance(launcher, Enclosure):
        return allowed
    return allowed | {"files"} if launcher.has_network else KINDS


def _read(pairs: Iterable[Sequence[Any]]) -> set[OutsideState]:
    return {OutsideState(kind, str(name)) for kind, name in pairs if kind in KINDS}


@dataclass
class Outside:
    allowed: frozenset[OutsideKind] = frozenset()
    on_import: set[OutsideState] = field(default_factory=set)
    held_open: set[OutsideState] = field(default_factory=set)
    """Since the import, and so within the reach of every test."""
    by_test: dict[str, set[OutsideState]] = field(default_factory=lambda: defaultdict(set))
    kept_from: set[OutsideState] = field(default_factory=set)
    """What a run on other code was stopped short of, or what a test was spared an experiment for."""

    def note_import(self, collection: Collection) -> None:
        self.on_import |= _read(collection.get("touches", ()))
        self.held_open |= _read(collection.get("held", ()))

    def note_run(self, test: str, message: Result) -> None:
        if touches := message.get("touches"):
            self.by_test[test] |= _read(touches)
        self.note_refusal(message)

    def note_refusal(self, message: Result) -> None:
        if "refused" in message:
            self.kept_from |= _read([message["refused"]])

    @property
    def is_in_use(self) -> bool:
        """Then all runs take turns: a fixture with a wide scope shows only in its first test."""
        return bool(self.held_open or self.by_test)

    def used_by(self, test: str) -> set[OutsideState]:
        return self.held_open.union(self.by_test.get(test, ()))

    def forbids(self, test: str) -> tuple[OutsideState, ...]:
        """Why the test may only run as written, on today's code."""
        return tuple(sorted(each for each in self.used_by(test) if each.kind not in self.allowed))

    def spares(self, test: str) -> bool:
        """Whether the test is to be left out of an experiment, which is then noted."""
        reasons = self.forbids(test)
        self.kept_from.update(reasons)
        return bool(reasons)

    def for_experiments(self) -> Permits:
        """Of what is allowed, only what the tests were seen to use."""
        used = self.held_open.union(self.on_import, *self.by_test.values())
        return sorted((each.kind, each.subject) for each in used if each.kind in self.allowed)

    def for_other_code(self) -> Permits:
        """For tests as written with changes undone, which may use what today's do not."""
        # Where commands cannot be watched, those that every import runs would leave nothing to compare with.
        usual = [(each.kind, each.subject) for each in self.on_import if each.kind == "commands"]
        return sorted([*usual, *((kind, ANY) for kind in self.allowed)])
