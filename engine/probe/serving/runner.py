"""Carries out one job inside a fork: runs its tests and reports each."""

from __future__ import annotations

import builtins
import contextlib
import gc
import os
import pathlib
import signal
import tempfile
import threading
import zlib
from functools import partial
from types import CodeType, FunctionType
from typing import Any, Callable, Literal, NoReturn

from ..channel import Channel
from ..guarding.descriptors import open_descriptors
from ..guarding.guard import Guard
from ..guarding.territory import Territory
from ..hooking import hooks
from ..hooking.instrument import Codes, Instrumenter
from ..hooking.terms import Terms
from ..project import Project
from ..protocol import Case, Job, Result, Setup
from ..timer import Timer, wall_clock
from ..tracing import caught, mismatch, outcome
from ..tracing.leftovers import Leftovers, Slot
from ..tracing.recorder import Recorder
from ..tracing.slicer import Slicer
from ..tracing.spectra import Spectra
from . import examples, pool
from .items import describe_test, own_timeout
from .memory import Memory
from .repeats import Repeater, is_repeatable

_exit = os._exit


class InvalidVariant(Exception):
    """A generated test does not compile."""


class Runner:
    def __init__(self, territory: Territory, project: Project, guard: Guard) -> None:
        self.territory = territory
        self.scratch = territory.scratch
        self.project = project
        self.guard = guard
        self.instrumenter = Instrumenter(project)
        self.hooks = hooks.Hooks(project)
        self.items: dict[str, Any] = {}
        self._shapes: dict[int, tuple[Codes, list[str | None]]] = {}
        self._setups: dict[int, tuple[int, list[hooks.Point]]] = {}
        self._installed: int | None = None
        self.temporary_paths: Any = None
        self._timer = Timer()
        self._job: Job = {}
        self._channel = Channel(-1, -1)
        self._station: Channel | None = None
        self._parked = False
        self._errors: list[tuple[str, BaseException]] = []
        self._verdict: Literal["pass", "fail", "skip"] = "pass"
        self._compared: list[object] = []
        self._extra: Result = {}
        self._body_started: float | None = None
        self._slicer: Slicer | None = None
        self._instead_of_the_call: Callable[[], NoReturn] | None = None
        self._replaced: list[tuple[FunctionType, CodeType]] = []
        setattr(builtins, hooks.NAME, self.hooks)

    def prepare(self, setup: Setup) -> None:
        if setup["shape"] not in self._shapes:
            self._shapes[setup["shape"]] = self.instrumenter.compile_hooks(setup["points"])
        if setup["number"] not in self._setups:
            specs = zip(self._shapes[setup["shape"]][1], setup["points"])
            points = [
                hooks.Point(owner, Terms(spec["terms"], owner), spec["mentioned"]) for owner, spec in specs
            ]
            self._setups[setup["number"]] = (setup["shape"], points)

    def perform(self, assignment: pool.Assignment, station: Channel | None = None) -> NoReturn:
        """Run the job and end the process. With `station`, stop part-way and serve jobs from there."""
        self._station = station
        try:
            self._take(assignment)
            self._memory = Memory(self._job["memory"])
            self._descriptors = open_descriptors() if station else set()
            if station and self._job["park"] == "hook":
                self.hooks.park = self._park
            signal.signal(pool.WIND_DOWN, self._interrupt)
            caught.listen(self._on_caught)
            (self._run_lot if self._job.get("is_lot") else self._run_cases)()
        except BaseException as error:
            self._tear_down()
            self._abandon(f"{type(error).__name__}: {error}")
        self._finish()

    def _interrupt(self, number: int, frame: object) -> None:
        signal.signal(number, signal.SIG_IGN)
        if os.getpid() == self._pid:
            raise KeyboardInterrupt

    def _tear_down(self) -> None:
        """For a job that ends early. A fixture may have something to put back in the world outside."""
        signal.signal(pool.WIND_DOWN, signal.SIG_IGN)
        self._timer.stop()
        if self.territory.mark() and self.items and not self._parked and os.getpid() == self._pid:
            with contextlib.suppress(BaseException):
                next(iter(self.items.values())).session._setupstate.teardown_exact(None)

    def _take(self, assignment: pool.Assignment) -> None:
        self._job, self._name, self._channel = assignment
        self._pid = os.getpid()
        folder = f"{self.scratch}/jobs/{self._name}"
        tempfile.tempdir = os.environ["TMPDIR"] = folder
        if self.temporary_paths and not self._parked:
            self.temporary_paths._basetemp = pathlib.Path(folder)
        shape, points = (
            self._setups[self._job["setup"]] if "setup" in self._job else (self._job.get("shape"), [])
        )
        if shape is not None and shape != self._installed:
            self._installed = shape
            self.instrumenter.install(self._shapes[shape][0])
        self.hooks.configure(self._job, points)
        if "cover" in self._job or self._job.get("trace") or self._job.get("compare"):
            mismatch.silence_assertions(self._compared)
        self.guard.start(self._name, self._job.get("allowed"), self._give_up)

    def _finish(self) -> NoReturn:
        if os.getpid() == self._pid:
            if self._station:
                self._station.send({"parked": False})
            else:
                self._channel.send_line(pool.DONE)
        _exit(0)

    def _abandon(self, reason: str) -> NoReturn:
        self._give_up({"abandoned": reason})

    def _give_up(self, message: Result) -> NoReturn:
        if not self._station and os.getpid() == self._pid:
            with contextlib.suppress(OSError):
                self._channel.send(message)
        self._finish()

    def _run_cases(self) -> None:
        job = self._job
        spectra = Spectra(self.scratch, self.project, job["cover"]) if "cover" in job else None
        started, any_red = wall_clock(), False
        cases = job["cases"]
        leftovers = Leftovers(self.project) if job.get("leftovers") else None
        for number, case in enumerate(cases):
            if spectra:
                spectra.switch(number)
            last = number + 1 == len(cases)
            following = None if last else self.items[cases[number + 1]["test"]]
            result = self._run_case(case, following)
            if self._station:
                return
            if leftovers and not last:
                result["leftovers"] = leftovers.changed()
                if "put_back" in job:
                    leftovers.put_back(Slot(*job["put_back"]))
            self._send(result)
            any_red |= result.get("outcome") == "fail"
            elapsed = wall_clock() - started
            if elapsed > job.get("stop_after", elapsed) or (
                any_red and elapsed > job.get("stop_if_red", elapsed)
            ):
                self._tear_down()
                break
        if spectra:
            self._channel.send({"lines": spectra.finish(), "loaded": self.project.loaded()})

    def _run_lot(self) -> None:
        first = self._job["cases"][0]
        control, item = self._run_case(first, None), self.items[first["test"]]
        # That control went pytest's whole way, so the last one shows if the short way differs.
        if "example" not in first and is_repeatable(item):
            self._instead_of_the_call = lambda: self._go_on(control, partial(self._repeat, Repeater(item)))
            self._run_case(first, None)
        else:
            self._go_on(control, lambda case: self._run_case(case, None))

    def _go_on(self, control: Result, run: Callable[[Case], Result]) -> NoReturn:
        """The first run is the slowest by far, so a station lets all lots start from the same one."""
        if self._station and os.getpid() == self._pid:
            self._take(self._serve_from_here(shares_folder=bool(self._instead_of_the_call)))
        self._send(control)
        for case in self._job["cases"][1:]:
            self._send(run(case))
        self._finish()

    def _repeat(self, repeater: Repeater, case: Case) -> Result:
        self._begin(case)
        self._start_clock(self.items[case["test"]])
        self.on_report(repeater.call(self._rewrite_body), of_subtest=False)
        return self._result()

    def _send(self, result: Result) -> None:
        """A child that the test has forked and not ended has nothing to report."""
        if os.getpid() != self._pid:
            self._finish()
        self._channel.send(result)
        if self._errors:
            self._memory.free_after_an_error()

    def _begin(self, case: Case) -> None:
        while self._replaced:
            function, code = self._replaced.pop()
            function.__code__ = code
        self._case, self._errors, self._verdict = case, [], "pass"
        self.hooks.reset()
        self.hooks.choose(case.get("change", {}))
        self._extra = {}
        self._compared.clear()
        self._body_started = None

    def _run_case(self, case: Case, following: Any) -> Result:
        job, item = self._job, self.items[case["test"]]
        self._begin(case)
        kept = f"{self.scratch}/own/examples-{zlib.crc32(case['test'].encode(errors='replace'))}"
        if "harvest" in job:
            self._extra["examples"] = examples.harvest(item, kept, job["harvest"], job["seed"])
        elif "example" in case:
            examples.replay(item, kept, case["example"])
        recorder = Recorder(job["record"]) if "record" in job else None
        slicer = self._slicer = Slicer(self.project, recorder) if job.get("trace") else None
        self._start_clock(item)
        if slicer:
            slicer.start()
        # A test that follows itself, with another body, needs its fixtures afresh.
        with self.guard.closely() if "cover" in job or slicer else contextlib.nullcontext():
            item.ihook.pytest_runtest_protocol(item=item, nextitem=None if following is item else following)
        if slicer:
            slicer.stop()
            error = outcome.innermost(self._errors[0][1]) if self._errors else None
            self._extra["trace"] = slicer.findings(error)
            self._extra["trace"]["compared"] = mismatch.describe(error, self._compared) if error else []
        return self._result()

    def _start_clock(self, item: Any) -> None:
        self._started, limit = wall_clock(), self._job["limit"]
        self._timer.start(min(limit, own_timeout(item) or limit), self._job.get("patient", False))

    def _result(self) -> Result:
        self._timer.stop()
        if self.hooks.failed_write:
            return {"abandoned": f"could not write: {self.hooks.failed_write}"}
        seconds = round(wall_clock() - self._started, 5)
        result: Result = {
            "outcome": self._verdict,
            "seconds": seconds,
            **self.hooks.findings(),
            **self._extra,
        }
        if self._verdict == "fail" and self._errors:
            when, error = self._errors[0]
            result["error"] = outcome.describe(error, self.project, when)
            if self._job.get("compare"):
                result["compared"] = mismatch.describe(outcome.innermost(error), self._compared)
        if touches := self.guard.touches():
            result["touches"] = touches
        if self.guard.effects:
            result["effects"] = sorted(self.guard.effects)[:200]
            if self._job.get("allowed") is None:
                self.guard.effects = set()
        return result

    def before_call(self, item: Any) -> None:
        """The fixtures are ready and the test's body is about to run."""
        if self._station and self._job["park"] == "call":
            self._park()
        if self._instead_of_the_call:
            self._instead_of_the_call()
        self._rewrite_body()
        if self._slicer:
            self._slicer.body_starts()
            self._extra["test"] = describe_test(item, self.project)
        self._body_started = wall_clock()

    def _rewrite_body(self) -> None:
        if "rewrite" in self._case:
            try:
                codes = self.instrumenter.rewritten(*self._case["rewrite"])
            except (SyntaxError, LookupError, ValueError) as error:
                raise InvalidVariant(str(error)) from None
            self._replaced = self.instrumenter.install(codes)

    def after_plain_call(self, error: BaseException | None, skipped: bool) -> None:
        """A station's fork ends here: each page that pytest's reporting touched would be copied."""
        if self._parked:
            if error:
                self._verdict = "skip" if skipped else "fail"
                self.on_error("call", error)
            self._channel.send(self._result())
            self._finish()

    def on_error(self, when: str, error: BaseException) -> None:
        self._errors.append((when, error))

    def _on_caught(self, error: Exception) -> None:
        """Noted for the engine, which may then ask that errors of this type fail the test."""
        if type(error).__name__ == self._job.get("fails_if_caught"):
            self._verdict = "fail"
            self.on_error("call", error)
        else:
            self._extra["caught"] = outcome.describe(error, self.project, "call")

    def on_report(self, report: Any, of_subtest: bool) -> None:
        if report.when == "call" and self._body_started:
            self._extra["body_seconds"] = round(wall_clock() - self._body_started, 5)
        if report.failed:
            self._verdict = "fail"
        elif report.skipped and self._verdict == "pass" and not of_subtest:
            self._verdict = "skip"
        if self._parked and report.when == "call" and not of_subtest:
            # The fixtures belong to the station, so this fork must not tear them down.
            self._channel.send(self._result())
            self._finish()

    def _park(self) -> None:
        assignment = self._serve_from_here(shares_folder=True)
        self._parked = True
        self._take(assignment)
        self._case = self._job["cases"][0]
        self._start_clock(self.items[self._case["test"]])

    def _serve_from_here(self, shares_folder: bool) -> pool.Assignment:
        """Become a station, so that all before this point is paid for once. Returns in each job's fork."""
        station, self.hooks.park = self._station, None
        assert station
        has_effects = self.guard.touches() or self.guard.effects
        if threading.active_count() > 1 or open_descriptors() - self._descriptors or has_effects:
            self._finish()
        self._timer.stop()
        self.guard.enabled = False
        self.instrumenter.index_functions()
        gc.freeze()
        takes_turns = shares_folder and os.listdir(f"{self.scratch}/jobs/{self._name}")
        station.send({"parked": True, "memory": self._memory.growth()})
        while True:
            batch = station.receive()
            if batch is None:
                _exit(0)
            if "setup" in batch:
                self.prepare(batch["setup"])
            self.hooks.compile_writes(batch["jobs"])
            reply = pool.run({**batch, "workers": 1} if takes_turns else batch, self.territory)
            if isinstance(reply, pool.Assignment):
                break
            station.send_line(reply)
        station.close()
        self._station = None
        return reply
