"""Tells logic bugs, which can be explained, from failures that need other advice."""

import re
import signal
from dataclasses import replace
from functools import partial

from whyred.engine.budget import Budget
from whyred.engine.lab.experiments import Lab
from whyred.engine.logbook import Logbook
from whyred.engine.project.source import Sources
from whyred.engine.report import Diagnosis, Failure, Place, Status
from whyred.engine.reproduce.grouping import signature, symptom_of
from whyred.engine.reproduce.leftovers import find_leftover
from whyred.engine.reproduce.slips import callee_of
from whyred.engine.reproduce.survey import Survey
from whyred.engine.runs import Error, Line, Run

QUICK_SECONDS = 0.1
QUICK_REPEATS, SLOW_REPEATS = 10, 2
SERVICE_ERRORS = {"ConnectionError", "gaierror", "NewConnectionError", "ServerSelectionTimeoutError"}
SERVICE_WORDING = re.compile(r"(?i)connection refused|could not connect|can't connect|network is unreachable")
MOCK_WORDING = re.compile(r"(?i)registered mock|no mock address")


def describe(sources: Sources, tests: tuple[str, ...], run: Run) -> Failure:
    """A failure that says what happened, and nothing yet of why."""
    error = run.error
    failure = Failure(tests, "unexplained", symptom=symptom_of(run))
    if not error:
        return failure
    frames = error.frames if error.raised_by_test else error.project_frames
    site = Line(*frames[-1][:2]) if frames else None
    return replace(
        failure,
        error="" if error.type == "Hang" else error.type,
        message=error.message,
        site=Place(*site, sources.function_name(site)) if site else None,
    )


def environment_fault(error: Error) -> Diagnosis | None:
    if "ModuleNotFoundError" in error.bases:
        module = re.search(r"'([\w.]+)'", error.message)
        return Diagnosis("import-error", module[1] if module else "")
    if error.when == "collect":
        return Diagnosis("collection-error")
    # Stubs and the libraries that fake HTTP raise such errors too, with no service in mind.
    is_faked = error.is_staged or MOCK_WORDING.search(error.message)
    if (
        "AssertionError" not in error.bases
        and not is_faked
        and (
            (SERVICE_ERRORS & set(error.causes) and "BrokenPipeError" not in error.causes)
            or SERVICE_WORDING.search(error.message)
        )
    ):
        return Diagnosis("missing-service")
    return None


def _fixture_name(sources: Sources, error: Error) -> str:
    if error.type == "FixtureLookupError":
        return error.message
    return sources.function_name(Line(*error.frames[0][:2])) if error.frames else ""


def _from_the_run(sources: Sources, run: Run) -> tuple[Status, Diagnosis] | None:
    error = run.error
    if run.outcome == "died":
        ending = (
            signal.Signals(-run.exit_code).name
            if -run.exit_code in list(signal.Signals)
            else f"exit code {run.exit_code}"
        )
        return "unexplained", Diagnosis("interpreter-died", ending)
    if not error:
        return ("unexplained", Diagnosis("unexpected-pass")) if run.outcome == "fail" else None
    if "MemoryError" in error.bases:
        return "unexplained", Diagnosis("out-of-memory")
    if fault := environment_fault(error):
        return "environment", fault
    # A crash in the project's code is a bug like any other, also when a fixture makes the call.
    if error.when == "teardown" or (error.when == "setup" and error.raised_by_test):
        return "environment", Diagnosis("fixture-error", _fixture_name(sources, error))
    return (
        ("unexplained", Diagnosis("test-fault", definition=callee_of(sources, error)))
        if error.is_slip
        else None
    )


def _polluter(lab: Lab, sources: Sources, test: str, earlier: list[str], budget: Budget) -> Diagnosis | None:
    """Bisect the tests that ran before for the one that turns `test` red."""

    def turns_red(before: list[str]) -> bool:
        (runs,) = lab.unchanged([[*before, test]], budget, lab.hang_limit)
        return len(runs) > len(before) and runs[-1].is_red

    if not earlier or not turns_red(earlier):
        return None
    while len(earlier) > 1:
        halves = earlier[len(earlier) // 2 :], earlier[: len(earlier) // 2]
        guilty = next((half for half in halves if turns_red(half)), None)
        if not guilty:
            return Diagnosis("order-dependent")
        earlier = guilty
    # Twice more, since a flaky test would also blame a bystander now and then.
    if not (turns_red(earlier) and turns_red(earlier)):
        return None
    return Diagnosis(
        "order-dependent", earlier[0], leftover=find_leftover(lab, sources, earlier[0], test, budget)
    )


def _repeat(lab: Lab, test: str, first: Run, reseed: bool, budget: Budget) -> list[Run]:
    quick = first.seconds < QUICK_SECONDS and not lab.fresh
    count = QUICK_REPEATS if quick else SLOW_REPEATS if first.seconds < 1 else 1
    results = lab.unchanged([[test]] * count, budget, lab.hang_limit, reseed=reseed)
    return [runs[0] for runs in results if runs and runs[0].outcome != "not-run"]


def forks_are_faithful(lab: Lab, survey: Survey, budget: Budget) -> bool:
    """The control: whether tests end in a fork as they did in a fresh process, threads and all."""
    tests = [test for test in survey.red if symptom_of(survey.runs[test]) != "hang"][:3] + survey.green[:3]
    forking = replace(lab, fresh=False)
    results = forking.unchanged([[test] for test in tests], budget, forking.habits.limit(tests), patient=True)
    return bool(tests) and all(
        runs
        and (runs[0].outcome, signature(runs[0])) == (survey.runs[test].outcome, signature(survey.runs[test]))
        for test, runs in zip(tests, results, strict=True)
    )


def _triage(
    lab: Lab, sources: Sources, survey: Survey, reseed: bool, test: str, budget: Budget
) -> tuple[Status, Diagnosis] | None:
    """None if the test fails alone, every time and in a fork, as a logic bug does."""
    first = survey.runs[test]
    verdict = _from_the_run(sources, first)
    if symptom_of(first) in ("hang", "died") or (verdict and verdict[1].kind == "out-of-memory"):
        return verdict
    repeats = _repeat(lab, test, first, reseed, budget)
    failed = sum(run.is_red for run in repeats)
    if failed == len(repeats):
        if not verdict and repeats and signature(repeats[0]) != signature(first):
            return "flaky", Diagnosis("order-dependent")
        return verdict
    if not failed and (polluted := _polluter(lab, sources, test, _earlier(survey, test), budget)):
        return "flaky", polluted
    return "flaky", Diagnosis("flaky", failed=failed + 1, runs=len(repeats) + 1)


def _earlier(survey: Survey, test: str) -> list[str]:
    return [
        name
        for name in list(survey.runs)[: list(survey.runs).index(test)]
        if survey.runs[name].outcome not in ("died", "killed") and symptom_of(survey.runs[name]) != "hang"
    ]


class Triage:
    """Checks each test once, for the search for culprits and for the report."""

    def __init__(self, lab: Lab, sources: Sources, logbook: Logbook, survey: Survey, reseed: bool) -> None:
        self._logbook, self._survey = logbook, survey
        self._triage = partial(_triage, lab, sources, survey, reseed)
        self._verdicts: dict[str, tuple[Status, Diagnosis] | None] = {}

    def verdict(self, test: str, budget: Budget) -> tuple[Status, Diagnosis] | None:
        if test not in self._verdicts:
            with self._logbook.step("reproduce", f"Checking {test}"):
                self._verdicts[test] = self._triage(test, budget)
        return self._verdicts[test]

    def needed_before(self, test: str, budget: Budget) -> list[str] | None:
        """The tests that must run before it for it to fail. None if it fails only by chance."""
        verdict = self.verdict(test, budget.share(0.5)) if test in self._survey.runs else None
        if not verdict or verdict[0] != "flaky":
            return []
        if verdict[1].kind == "flaky":
            return None
        return [verdict[1].subject] if verdict[1].subject else _earlier(self._survey, test)
