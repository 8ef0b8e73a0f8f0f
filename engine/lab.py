"""Runs tests and experiments in one probe, in as few and as cheap forks as it can."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.client import Message, Probe
from whyred.engine.runs import NOT_RUN, Case, Change, Edit, Job, Line, Location, Point, Run, read_run

Look = Literal["digest", "explore", "vet", "show"]

EXPERIMENT_MEMORY = 1 << 30
TEST_MEMORY = 6 << 30
SHORTEST_LIMIT = 0.25
MOST_WORKERS = 8
LARGEST_BATCH = 200
# Below these, starting a station costs more than it saves.
STATION_JOBS = 4
STATION_SECONDS = 0.05
CELLS_PER_POINT = 8000
FRESH_START_SECONDS = 60


class Unplaceable(Exception):
    """The probe could not compile a setup."""


@dataclass(frozen=True, eq=False)
class Setup:
    """Points that the probe has compiled in, ready to be switched on."""

    number: int
    points: tuple[Point, ...]
    specs: list[Message]
    switches: Mapping[Edit, tuple[int, int]]

    @property
    def locations(self) -> list[Location]:
        return [point.location for point in self.points]

    @property
    def most_visits(self) -> int:
        return max(40, CELLS_PER_POINT // max(1, *(len(point.terms) for point in self.points)))


@dataclass
class Lab:
    probe: Probe
    cores: int
    fresh: bool = False
    """Whether each run needs an interpreter of its own, since forks behave differently."""
    experiments: int = 0
    bases: dict[str, list[str]] = field(default_factory=dict)
    """The base classes of every type seen, by name."""
    seconds: dict[str, float] = field(default_factory=dict)
    """How long each test may be expected to take."""
    effects: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """What each unchanged test does to the world."""
    _setups: dict[tuple[Point, ...], Setup] = field(default_factory=dict)
    _cache: dict[object, Run] = field(default_factory=dict)

    def prepare(self, points: Iterable[Point], budget: Budget) -> Setup:
        key = tuple(points)
        if key not in self._setups:
            setup = _compile_setup(len(self._setups), key)
            reply = self.probe.ask({"do": "prepare", "setup": setup.number, "points": setup.specs}, budget)
            if "problem" in reply:
                raise Unplaceable(reply["problem"])
            self._setups[key] = setup
        return self._setups[key]

    def unchanged(
        self, sequences: Sequence[Sequence[str]], budget: Budget, limit: float, **settings: object
    ) -> list[list[Run]]:
        """Run tests as they are, each sequence in one process, and note their time and effects."""
        cases = [[Case(test) for test in tests] for tests in sequences]
        return [runs for runs, _ in self.in_sequence(cases, budget, limit, **settings)]

    def in_sequence(
        self, sequences: Sequence[Sequence[Case]], budget: Budget, limit: float, **settings: object
    ) -> list[tuple[list[Run], list[frozenset[Line]]]]:
        """The runs of each sequence as far as it got, and with `cover` the lines of each run."""
        tests = {case.test for cases in sequences for case in cases}
        as_written = all(case == Case(case.test) for cases in sequences for case in cases)
        common: Message = {"limit": limit, "memory": TEST_MEMORY, **settings}
        if not as_written:
            common.update(self._confinement(tests))
        jobs = [{"cases": [_encode_case(case) for case in cases]} for cases in sequences]
        results = []
        for cases, messages in zip(sequences, self._batch(common, jobs, tests, budget), strict=True):
            closing = messages.pop() if messages and "lines" in messages[-1] else {"lines": {}}
            if closing.get("loaded"):
                self.probe.ask({"do": "learn", "loaded": closing["loaded"]}, Budget.of(5))
            runs = [read_run(message, []) for message in messages[: len(cases)]]
            if as_written:
                self._remember(cases, runs, messages, alone="cover" in settings or len(cases) == 1)
            results.append((runs, [_lines(closing["lines"].get(str(n), {})) for n in range(len(runs))]))
        return results

    def _remember(self, cases: Sequence[Case], runs: list[Run], messages: list[Message], alone: bool) -> None:
        so_far: set[str] = set()
        for case, run, message in zip(cases, runs, messages, strict=False):
            if not (run.error and run.error.type == "Hang") and not run.details:
                self.seconds[case.test] = max(run.seconds, self.seconds.get(case.test, 0))
            # Fixtures with a wide scope act once, in the first test that needs them.
            so_far = set(message.get("effects", ())) | (so_far if alone else set())
            if so_far:
                self.effects[case.test] |= so_far

    def _confinement(self, tests: Iterable[str]) -> Message:
        allowed = sorted({effect for test in tests for effect in self.effects.get(test, ())})
        return {"allowed": allowed, "memory": EXPERIMENT_MEMORY, "patient": True}

    def limit_for(self, tests: Iterable[str]) -> float:
        return SHORTEST_LIMIT + 4 * max((self.seconds.get(test, 0.0) for test in tests), default=0.0)

    def run(
        self, jobs: Sequence[Job], budget: Budget, setup: Setup | None = None, look: Look | None = None
    ) -> list[Run]:
        """Run each job in a guarded fork. Those for which time ran out are `NOT_RUN`."""
        number = setup.number if setup else None
        found = {job: self._cache[job, number, look] for job in jobs if (job, number, look) in self._cache}
        waiting = [job for job in dict.fromkeys(jobs) if job not in found]
        for station, group in self._by_station(waiting, setup):
            for start in range(0, len(group), LARGEST_BATCH):
                part = group[start : start + LARGEST_BATCH]
                found.update(zip(part, self._run_group(part, station, setup, look, budget), strict=True))
        if look == "digest" and setup:
            found.update(self._last_visits({job: found[job] for job in waiting}, setup, budget))
        for job in waiting:
            if found[job] is not NOT_RUN:
                self.experiments += 1
                self._cache[job, number, look] = found[job]
        return [found[job] for job in jobs]

    def look_at(
        self, job: Job, setup: Setup, look: Look, visits: Mapping[Location, range], budget: Budget
    ) -> Run:
        """Observe only these visits to each point."""
        window = {str(n): [visits[at].start, visits[at].stop] for n, at in enumerate(setup.locations)}
        return self._run_group([job], None, setup, look, budget, window=window)[0]

    def all_pass(self, tests: Sequence[str], setup: Setup, change: Change, budget: Budget) -> bool:
        """Whether these tests pass under the change. One process runs them, up to the first that does not."""
        settings = {"setup": setup.number, "change": _encode_change(change, setup), "stop_if_red": -1}
        common = {"limit": self.limit_for(tests), **self._confinement(tests), **settings}
        job = {"cases": [_encode_case(Case(test)) for test in tests]}
        (messages,) = self._batch(common, [job], set(tests), budget, setup=setup)
        self.experiments += len(messages)
        return [message.get("outcome") for message in messages] == ["pass"] * len(tests)

    def _last_visits(
        self, runs: Mapping[Job, Run], setup: Setup, budget: Budget
    ) -> Iterator[tuple[Job, Run]]:
        """A crash comes at the end, so where only some visits fit, a failing run keeps its last ones."""
        for job, run in runs.items():
            crashed = run.error and run.error.type != "Hang" and not run.error.raised_by_test
            if crashed and max(run.visits.values(), default=0) > setup.most_visits:
                last = {at: range(count)[-setup.most_visits :] for at, count in run.visits.items()}
                yield job, self.look_at(job, setup, "digest", last, budget)

    def _by_station(self, jobs: list[Job], setup: Setup | None) -> Iterator[tuple[Message | None, list[Job]]]:
        """Group the jobs by how far they can share one run: to the first hook, to the test's body, or not."""
        for park in ("hook", "call") if setup else ("call",):
            groups = defaultdict(list)
            for job in jobs:
                groups[job.case if park == "hook" else Case(job.case.test, example=job.case.example)].append(
                    job
                )
            jobs = []
            for case, group in groups.items():
                slow = self.seconds.get(case.test, 0) > STATION_SECONDS
                varied = park == "hook" and not any(job.change for job in group)
                if (
                    self.fresh
                    or self.effects.get(case.test)
                    or varied
                    or not (slow or len(group) >= STATION_JOBS)
                ):
                    jobs += group
                else:
                    yield {"park": park, "cases": [_encode_case(case)], "key": setup and setup.number}, group
        if jobs:
            yield None, jobs

    def _run_group(
        self,
        jobs: list[Job],
        station: Message | None,
        setup: Setup | None,
        look: Look | None,
        budget: Budget,
        **settings: object,
    ) -> list[Run]:
        common: Message = {"look": look, **settings}
        if setup:
            common.update(setup=setup.number, most_visits=setup.most_visits)
        encoded = []
        for job in jobs:
            test = [job.case.test]
            limit = self.limit_for(test) * (4 if look in ("explore", "vet") else 1)
            encoded.append({"cases": [_encode_case(job.case)], "limit": limit, **self._confinement(test)})
            if job.change and setup:
                encoded[-1]["change"] = _encode_change(job.change, setup)
        if station:
            station = {
                **station,
                "limit": self.limit_for([jobs[0].case.test]),
                **self._confinement([jobs[0].case.test]),
            }
        results = self._batch(common, encoded, {job.case.test for job in jobs}, budget, station, setup)
        for messages in results:
            self.bases.update(messages[0].get("bases", {}) if messages else {})
        locations = setup.locations if setup else []
        return [read_run(messages[0], locations) if messages else NOT_RUN for messages in results]

    def _batch(
        self,
        common: Message,
        jobs: list[Message],
        tests: set[str],
        budget: Budget,
        station: Message | None = None,
        setup: Setup | None = None,
    ) -> list[list[Message]]:
        # Tests that touch the world would trip over each other.
        workers = 1 if any(self.effects.get(test) for test in tests) else min(self.cores, MOST_WORKERS)
        request: Message = {
            "do": "run",
            "common": common,
            "jobs": jobs,
            "workers": workers,
            "station": station,
        }
        if self.fresh:
            request["fresh"] = {"points": setup.specs if setup else []}
            common["start_up"] = FRESH_START_SECONDS
        try:
            results: list[list[Message]] = self.probe.ask({**request, "seconds": budget.left}, budget)[
                "results"
            ]
        except OutOfTime:
            return [[] for _ in jobs]
        budget.is_spent()
        return results


def _lines(by_file: Mapping[str, list[int]]) -> frozenset[Line]:
    return frozenset(Line(file, line) for file, lines in by_file.items() for line in lines)


def _encode_case(case: Case) -> Message:
    return {name: value for name, value in case._asdict().items() if value is not None}


def _encode_change(change: Change, setup: Setup) -> Message:
    encoded: dict[str, Any] = {
        "point": setup.locations.index(change.location),
        "visits": change.visits,
        "guard": change.guard,
    }
    if change.edit:
        encoded["site"], encoded["edit"] = setup.switches[change.edit]
    if change.writes:
        encoded["writes"] = change.writes
    return encoded


def _compile_setup(number: int, points: tuple[Point, ...]) -> Setup:
    specs, switches, site_numbers = [], {}, itertools.count()
    for point in points:
        sites: dict[object, Message] = {}
        for edit in point.edits:
            key = (edit.node_type, edit.span)
            if key not in sites:
                sites[key] = {
                    "number": next(site_numbers),
                    "type": edit.node_type,
                    "span": edit.span,
                    "edits": [],
                }
            switches[edit] = (sites[key]["number"], len(sites[key]["edits"]))
            sites[key]["edits"].append(edit.new)
        spec = {"terms": point.terms, "mentioned": point.mentioned, "sites": list(sites.values())}
        specs.append({**point.location._asdict(), **spec})
    return Setup(number, points, specs, switches)
