"""Runs tests and experiments in one probe, in as few and as cheap forks as it can."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Unpack

from whyred.engine.budget import Budget
from whyred.engine.lab.client import Probe
from whyred.engine.lab.habits import Habits
from whyred.engine.lab.outside import Outside
from whyred.engine.lab.setups import Setup, encode_case, make_setup
from whyred.engine.lab.stations import STATION_SECONDS, after_control, by_station
from whyred.engine.probe import protocol
from whyred.engine.probe.protocol import Look, Questions
from whyred.engine.runs import NOT_RUN, Case, Change, Job, Line, Location, Point, Run, read_run

TEST_MEMORY = 6 << 30
MOST_WORKERS = 8
LARGEST_BATCH = 200
# Fewer jobs than this do not make up for a lot's two control runs.
SMALLEST_LOT, LARGEST_LOT = 3, 64
# What a fork costs, with the pages that it copies. A write into a longer test forks from where it is made.
FORK_SECONDS = 0.01
FRESH_START_SECONDS = 60
# Exploring and vetting take time of their own. A run that is cut short loses all its later points.
LOOKING_SECONDS, TERM_SECONDS = 0.5, 0.001


@dataclass
class Lab:
    probe: Probe
    cores: int
    hang_limit: float
    """How long a test as written may run."""
    fresh: bool = False
    """Whether each run needs an interpreter of its own, since forks behave differently."""
    runs_other_code: bool = False
    """Whether changes are undone here, so that not even a test as written is known to do no harm."""
    fails_if_caught: str = ""
    """The type of an error that fails a test even though it is caught."""
    experiments: int = 0
    bases: dict[str, list[str]] = field(default_factory=dict)
    """The base classes of every type seen, by name."""
    habits: Habits = field(default_factory=Habits)
    _setups: dict[tuple[Point, ...], Setup] = field(default_factory=dict)
    _shapes: dict[object, int] = field(default_factory=dict)
    _cache: dict[object, Run] = field(default_factory=dict)
    _stations: set[str] = field(default_factory=set)
    """The keys of those that were asked for."""

    @property
    def outside(self) -> Outside:
        return self.habits.outside

    @property
    def questions(self) -> Questions:
        return self.probe.questions()

    def prepare(self, points: Iterable[Point], budget: Budget) -> Setup:
        key = tuple(points)
        if key not in self._setups:
            shape = self._shapes.setdefault(
                tuple((each.location, each.edits) for each in key), len(self._shapes)
            )
            setup = make_setup(len(self._setups), shape, key)
            self.probe.questions(budget).prepare(setup.definition)
            self._setups[key] = setup
        return self._setups[key]

    def unchanged(
        self,
        sequences: Sequence[Sequence[str]],
        budget: Budget,
        limit: float,
        **manner: Unpack[protocol.Manner],
    ) -> list[list[Run]]:
        """Run tests as they are, each sequence in one process, and note their habits."""
        cases = [[Case(test) for test in tests] for tests in sequences]
        return [runs for runs, _ in self.in_sequence(cases, budget, limit, **manner)]

    def in_sequence(
        self,
        sequences: Sequence[Sequence[Case]],
        budget: Budget,
        limit: float,
        **manner: Unpack[protocol.Manner],
    ) -> list[tuple[list[Run], list[frozenset[Line]]]]:
        """The runs of each sequence as far as it got, and with `cover` the lines of each run."""
        tests = list({case.test for cases in sequences for case in cases})
        as_written = all(case == Case(case.test) for cases in sequences for case in cases)
        confinement: protocol.Job = {"memory": TEST_MEMORY} if as_written else self.habits.confinement(tests)
        common: protocol.Job = {**confinement, "limit": limit, **manner}
        jobs: list[protocol.Job] = [{"cases": list(map(encode_case, cases))} for cases in sequences]
        results = []
        replies = self._batch(common, jobs, tests, budget, as_written=as_written)
        for cases, messages in zip(sequences, replies, strict=True):
            closing: protocol.Result = (
                messages.pop() if messages and "lines" in messages[-1] else {"lines": {}}
            )
            runs = [read_run(message, []) for message in messages[: len(cases)]]
            if as_written:
                self.habits.note([case.test for case in cases], messages, is_survey="stop_if_red" in manner)
            if closing.get("loaded") and not budget.is_spent():
                self.questions.learn(closing["loaded"])
            results.append((runs, [_lines(closing["lines"].get(str(n), {})) for n in range(len(runs))]))
        return results

    def shares(self, count: int, smallest: int) -> list[slice]:
        """Cuts `count` things into one run for each core, unless that makes the runs too short."""
        size = math.ceil(count / min(self.cores, MOST_WORKERS, 1 + count // smallest)) or 1
        return [slice(start, start + size) for start in range(0, count, size)]

    def run(
        self, jobs: Sequence[Job], budget: Budget, setup: Setup | None = None, look: Look | None = None
    ) -> list[Run]:
        """Run each job in a guarded fork. Those for which time ran out are `NOT_RUN`."""
        found = {job: self._cache[job, setup, look] for job in jobs if (job, setup, look) in self._cache}
        found |= {job: NOT_RUN for job in jobs if self.outside.spares(job.case.test)}
        waiting = [job for job in dict.fromkeys(jobs) if job not in found]
        suite = [
            job
            for job in waiting
            if job == Job(Case(job.case.test)) and job.case.test not in self.habits.fixture_lines
        ]
        if len(suite) > 2:
            found.update(self._run_together(suite, setup, look, budget))
        sharing = list(filter(self._may_share, waiting))
        for test in dict.fromkeys(job.case.test for job in sharing):
            found.update(self.screen([job for job in sharing if job.case.test == test], budget, setup, look))
        for station, group in self._by_station([job for job in waiting if job not in found], setup):
            for start in range(0, len(group), LARGEST_BATCH):
                part = group[start : start + LARGEST_BATCH]
                found.update(zip(part, self._run_apart(part, station, setup, look, budget), strict=True))
        if look == "digest" and setup:
            found.update(self._last_visits({job: found[job] for job in waiting}, setup, budget))
        for job in waiting:
            if found[job] is not NOT_RUN:
                self.experiments += 1
                self._cache[job, setup, look] = found[job]
        return [found[job] for job in jobs]

    def _may_share(self, job: Job) -> bool:
        if job.change and job.change.writes:
            return self._is_quick(job.case.test)
        return bool(job.case.rewrite)

    def _is_quick(self, test: str) -> bool:
        return self.habits.body_seconds.get(test, math.inf) < FORK_SECONDS

    def look_at(
        self, job: Job, setup: Setup, look: Look, visits: Mapping[Location, range], budget: Budget
    ) -> Run:
        """Observe only these visits to each point."""
        window = {str(n): (visits[at].start, visits[at].stop) for n, at in enumerate(setup.locations)}
        ((station, jobs),) = self._by_station([job], setup)
        return self._run_apart(jobs, station, setup, look, budget, window)[0]

    def all_pass(
        self, trials: Sequence[tuple[Change, Sequence[str]]], setup: Setup, budget: Budget
    ) -> list[bool]:
        """For each change, whether its tests pass under it. One process runs them, until one does not."""
        jobs: list[protocol.Job] = [
            {
                **self.habits.confinement(tests),
                "cases": [{"test": test, "change": setup.encode(change)} for test in tests],
            }
            for change, tests in trials
        ]
        everything = [test for _, tests in trials for test in tests]
        replies = self._batch({"setup": setup.number, "stop_if_red": -1}, jobs, everything, budget, setup)
        self.experiments += sum(map(len, replies))
        return [
            [each.get("outcome") for each in messages] == ["pass"] * len(tests)
            for (_, tests), messages in zip(trials, replies, strict=True)
        ]

    def _last_visits(
        self, runs: Mapping[Job, Run], setup: Setup, budget: Budget
    ) -> Iterator[tuple[Job, Run]]:
        """A crash comes at the end, so where only some visits fit, a failing run keeps its last ones."""
        for job, run in runs.items():
            crashed = run.error and not run.error.is_endless and not run.error.raised_by_test
            if crashed and max(run.visits.values(), default=0) > setup.most_visits:
                last = {at: range(count)[-setup.most_visits :] for at, count in run.visits.items()}
                yield job, self.look_at(job, setup, "digest", last, budget)

    def _by_station(
        self, jobs: list[Job], setup: Setup | None
    ) -> Iterable[tuple[protocol.Station | None, list[Job]]]:
        return [(None, jobs)] if self.fresh and jobs else by_station(jobs, setup, self.habits, self._stations)

    def _run_together(
        self, jobs: list[Job], setup: Setup | None, look: Look | None, budget: Budget
    ) -> Iterator[tuple[Job, Run]]:
        """Unchanged tests share a process and its fixtures, as they do in the suite."""
        tests = [job.case.test for job in jobs]
        common: protocol.Job = {**self.habits.confinement(tests), **_watching(setup, look)}
        # Whichever test comes first pays for the fixtures with a wide scope.
        common["limit"] = self.habits.limit([*tests, *self.habits.fixture_lines])
        parts = [jobs[share] for share in self.shares(len(jobs), 8)]
        encoded: list[protocol.Job] = [{"cases": [encode_case(job.case) for job in part]} for part in parts]
        for part, messages in zip(parts, self._batch(common, encoded, tests, budget, setup), strict=True):
            yield from zip(part, (self._read(message, setup) for message in messages), strict=False)

    def screen(
        self, jobs: Sequence[Job], budget: Budget, setup: Setup | None = None, look: Look | None = None
    ) -> dict[Job, Run]:
        """Run jobs on one test in shared processes, since a fork costs more than most tests do.

        The test runs unchanged before and after each lot. If it then behaves differently, the jobs have left
        something behind, and the lot is left out of the result.
        """
        test = jobs[0].case.test if jobs else ""
        # Where the same slow work precedes every job, a station is cheaper.
        slow = self.habits.body_seconds.get(test, 0.0) > STATION_SECONDS and not jobs[0].case.rewrite
        if not jobs or slow or not self.habits.can_repeat(test):
            return {}
        control = encode_case(Case(test, example=jobs[0].case.example))
        common: protocol.Job = {**self.habits.confinement([test]), **_watching(setup, look), "is_lot": True}
        station = None if self.fresh else after_control(control, common, setup, self.fails_if_caught)
        is_warm = station and station["key"] in self._stations and look in (None, "digest")
        if len(jobs) < SMALLEST_LOT and not (is_warm and self._is_quick(test)):
            return {}
        # Each core gets equally many lots, of equal size.
        share = self.shares(len(jobs), 8)[0].stop
        size = math.ceil(share / math.ceil(share / LARGEST_LOT))
        lots = [jobs[start : start + size] for start in range(0, len(jobs), size)]
        cases = [[control, *(_encoded(job, setup) for job in lot), control] for lot in lots]
        found: dict[Job, Run] = {}
        results = self._batch(common, [{"cases": each} for each in cases], [test], budget, setup, station)
        spoiled = 0
        for lot, messages in zip(lots, results, strict=True):
            if len(messages) == len(lot) + 2:
                before, *runs, after = (self._read(message, setup) for message in messages)
                same = before.behaviour == after.behaviour
                spoiled += not same
                # Lines behind a cache run only the first time, so nothing can be learned of them here.
                cached = {at for at, count in before.visits.items() if count != after.visits.get(at, 0)}
                for job, run in zip(lot, runs, strict=True):
                    if same and not (cached and (look or not job.change or job.change.location in cached)):
                        found[job] = run
        if spoiled == len(lots):
            self.habits.stateful.add(test)
        return found

    def _run_apart(
        self,
        jobs: list[Job],
        station: protocol.Station | None,
        setup: Setup | None,
        look: Look | None,
        budget: Budget,
        window: Mapping[str, tuple[int, int]] | None = None,
    ) -> list[Run]:
        encoded: list[protocol.Job] = []
        for job in jobs:
            encoded.append(
                {
                    "cases": [_encoded(job, setup)],
                    **self.habits.confinement([job.case.test]),
                }
            )
            if look in ("explore", "vet"):
                encoded[-1]["limit"] += LOOKING_SECONDS + TERM_SECONDS * (setup.terms if setup else 0)
        common: protocol.Job = {**_watching(setup, look), "window": window or {}}
        results = self._batch(common, encoded, [job.case.test for job in jobs], budget, setup, station)
        return [self._read(messages[0], setup) if messages else NOT_RUN for messages in results]

    def _read(self, message: protocol.Result, setup: Setup | None) -> Run:
        self.bases.update(message.get("bases", {}))
        return read_run(message, setup.locations if setup else [])

    def _batch(
        self,
        common: protocol.Job,
        jobs: list[protocol.Job],
        tests: Sequence[str],
        budget: Budget,
        setup: Setup | None = None,
        station: protocol.Station | None = None,
        as_written: bool = False,
    ) -> list[list[protocol.Result]]:
        outside = self.outside
        unchanged = outside.for_other_code() if self.runs_other_code else None
        permitted = unchanged if as_written else outside.for_experiments()
        if permitted is not None and any(map(outside.spares, tests)):
            return [[] for _ in jobs]
        batch: protocol.Request = {
            "common": common,
            "jobs": jobs,
            "workers": 1 if self.habits.must_take_turns(tests) else min(self.cores, MOST_WORKERS),
            "station": station,
            "fresh": self.fresh,
            "permitted": permitted,
        }
        if station:
            self._stations.add(station["key"])
        if setup and (station or self.fresh):
            batch["setup"] = setup.definition
        if self.fails_if_caught:
            common["fails_if_caught"] = self.fails_if_caught
        if self.fresh:
            common["start_up"] = FRESH_START_SECONDS
        results = self.probe.run(batch, budget)
        if not budget.left:
            budget.note_hit()
        return results


def _watching(setup: Setup | None, look: Look | None) -> protocol.Job:
    if not setup:
        return {}
    has_edits = bool(setup.switches)
    return {"setup": setup.number, "most_visits": setup.most_visits, "look": look, "compare": has_edits}


def _encoded(job: Job, setup: Setup | None) -> protocol.Case:
    case = encode_case(job.case)
    return {**case, "change": setup.encode(job.change)} if job.change and setup else case


def _lines(by_file: Mapping[str, list[int]]) -> frozenset[Line]:
    return frozenset(Line(file, line) for file, lines in by_file.items() for line in lines)
