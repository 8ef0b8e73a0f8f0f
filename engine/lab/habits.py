"""What unchanged tests were seen to do: how long they take and what they touch. Experiments keep to that."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from whyred.engine.lab.outside import Outside
from whyred.engine.probe.protocol import Job, Result
from whyred.engine.runs import Line

EXPERIMENT_MEMORY = 1 << 30
SLOWDOWN = 4
SLOW_FIXTURES = 0.1


@dataclass
class Habits:
    seconds: dict[str, float] = field(default_factory=dict)
    body_seconds: dict[str, float] = field(default_factory=dict)
    """Without the fixtures."""
    effects: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    fixture_lines: dict[str, frozenset[Line]] = field(default_factory=dict)
    """For traced tests, the statements that run before the test's body does."""
    shortest_limit: float = 0.2
    outside: Outside = field(default_factory=Outside)
    stateful: set[str] = field(default_factory=set)
    """Tests that behave differently the second time in one process, or that hang."""

    def note(self, tests: Sequence[str], messages: Sequence[Result], is_survey: bool) -> None:
        """Take in the results of tests that ran one after another."""
        so_far: set[str] = set()
        for test, message in zip(tests, messages, strict=False):
            self.outside.note_run(test, message)
            hung = message.get("error", {}).get("type") == "Hang"
            if hung:
                self.stateful.add(test)
            if "seconds" in message and not hung and "trace" not in message:
                self.seconds[test] = max(message["seconds"], self.seconds.get(test, 0))
                body: float = message.get("body_seconds", 0.0)
                self.body_seconds[test] = min(body, self.body_seconds.get(test, body))
            # Fixtures with a wide scope act once, in the first test that needs them.
            so_far = set(message.get("effects", ())) | (set() if is_survey else so_far)
            if so_far:
                self.effects[test] |= so_far

    def limit(self, tests: Iterable[str]) -> float:
        return self.shortest_limit + SLOWDOWN * max(
            (self.seconds.get(test, 0.0) for test in tests), default=0.0
        )

    def touch_the_world(self, tests: Iterable[str]) -> bool:
        return any(self.effects.get(test) or self.outside.used_by(test) for test in tests)

    def must_take_turns(self, tests: Sequence[str]) -> bool:
        """Of a test that has never run, nothing is known."""
        unknown = any(test not in self.seconds and test not in self.stateful for test in tests)
        return unknown or self.outside.is_in_use or self.touch_the_world(tests)

    def can_repeat(self, test: str) -> bool:
        """Whether variants of the test may run one after another in a process, fixtures and all."""
        fixture_seconds = self.seconds.get(test, 0.0) - self.body_seconds.get(test, 0.0)
        return (
            test not in self.stateful and not self.touch_the_world([test]) and fixture_seconds < SLOW_FIXTURES
        )

    def confinement(self, tests: Sequence[str]) -> Job:
        """The limits of an experiment on these tests."""
        allowed = sorted({effect for test in tests for effect in self.effects.get(test, ())})
        return {"allowed": allowed, "memory": EXPERIMENT_MEMORY, "patient": True, "limit": self.limit(tests)}

    def affordable(self, test: str, count: int, seconds: float) -> int:
        """How many of `count` runs of the test's body fit into that much time."""
        return min(count, int(seconds / max(1e-4, self.body_seconds.get(test, 0.0))))
