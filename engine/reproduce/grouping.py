"""Sorts red tests into groups with one likely cause."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from whyred.engine.budget import Budget
from whyred.engine.lab.experiments import Lab
from whyred.engine.project.source import Sources
from whyred.engine.report import Symptom
from whyred.engine.reproduce.spectra import Spectra, measure, ochiai
from whyred.engine.reproduce.survey import Survey
from whyred.engine.runs import Case, Line, Run, spread

MISSING_ERROR = re.compile("DID NOT (RAISE|WARN)| not raised")
# Of one function's parameter sets, these many are measured; the rest follow them.
MEASURED_SIBLINGS = 12
MEASURED_PER_CRASH = 6


@dataclass(frozen=True)
class Group:
    tests: tuple[str, ...]
    lines: Mapping[str, frozenset[Line]]
    """The lines that some of its tests run."""
    green: Mapping[str, frozenset[Line]]
    """The lines of green tests."""


def symptom_of(run: Run) -> Symptom:
    error = run.error
    if run.outcome == "killed" or (error and error.type == "Hang"):
        return "hang"
    if run.outcome == "died":
        return "died"
    if not error:
        return "unknown"
    if error.raised_by_test:
        return "missing-error" if MISSING_ERROR.search(error.message) else "wrong-value"
    return "assertion" if error.type == "AssertionError" else "exception"


def signature(run: Run) -> tuple[object, ...] | None:
    """What two runs share if they fail in the same way. None for a test's own assertion."""
    error = run.error
    if not error:
        return (run.outcome, run.exit_code)
    if error.is_slip:
        return (error.when, error.type, error.message)
    if error.raised_by_test and error.when == "call" and error.type != "Hang":
        return None
    return (error.when, error.type, *(error.project_frames or error.frames)[-1:])


def _by_kind(survey: Survey, red: Sequence[str]) -> tuple[list[list[str]], list[list[str]]]:
    """Crashes by their site, and wrong values by their test function."""
    crashes: dict[object, list[str]] = defaultdict(list)
    siblings: dict[object, list[str]] = defaultdict(list)
    for test in red:
        kind = signature(survey.runs[test])
        (crashes[kind] if kind else siblings[test.partition("[")[0]]).append(test)
    return list(crashes.values()), list(siblings.values())


def red_spectra(lab: Lab, survey: Survey, budget: Budget) -> dict[str, frozenset[Line]]:
    """The lines of some red tests of each kind."""
    if not survey.red:
        return {}
    crashes, siblings = _by_kind(survey, survey.red)
    finishing = [
        test
        for tests in crashes
        for test in spread(tests, MEASURED_PER_CRASH)
        if symptom_of(survey.runs[test]) not in ("hang", "died")
    ]
    finishing += [test for tests in siblings for test in spread(tests, MEASURED_SIBLINGS)]
    measured = measure(lab, [Case(test) for test in finishing], None, budget.share(0.2), lab.hang_limit)
    lines = {case.test: spectrum.lines for case, spectrum in measured.items()}
    for tests in crashes:
        if survey.runs[tests[0]].error and symptom_of(survey.runs[tests[0]]) == "hang":
            short = lab.habits.limit(spread(survey.green, 50))
            for spectrum in measure(lab, [Case(tests[0])], None, budget.share(0.2), short).values():
                lines[tests[0]] = spectrum.lines
    return lines


def group_of(tests: Sequence[str], spectra: Spectra) -> Group:
    return Group(
        tuple(tests), {test: spectra.red[test] for test in tests if test in spectra.red}, spectra.green
    )


def group_red_tests(sources: Sources, survey: Survey, spectra: Spectra, red: Sequence[str]) -> list[Group]:
    """Crashes go together by their site, wrong values by the function that their spectra blame."""
    crashes, siblings = _by_kind(survey, red)
    lines = spectra.red
    suspicion = ochiai(
        [lines[test] for tests in siblings for test in tests if test in lines], spectra.green.values()
    )
    blamed = defaultdict(list)
    for tests in siblings:
        key: tuple[object, ...] = (tests[0],)
        for test in tests:
            inside = [line for line in lines.get(test, ()) if sources.statement(line)]
            if inside:
                worst = max(inside, key=lambda line: (suspicion[line], line))
                key = (worst.file, sources.function_name(worst))
            blamed[key].append(test)
    return [group_of(tests, spectra) for tests in (*crashes, *blamed.values())]
