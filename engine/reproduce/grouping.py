"""Sorts red tests into groups with one likely cause."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from whyred.engine.budget import Budget
from whyred.engine.localize.reverts import changed_among, reverts_that_help
from whyred.engine.localize.spectra import green_spectra, measure, ochiai
from whyred.engine.report import Symptom
from whyred.engine.reproduce.survey import Survey, hang_limit
from whyred.engine.runs import Case, Line, Run, spread
from whyred.engine.session import Session

MISSING_ERROR = re.compile("DID NOT (RAISE|WARN)| not raised")
# Of one function's parameter sets, these many are measured; the rest follow them.
MEASURED_SIBLINGS = 12
MEASURED_PER_CRASH = 6
MOST_MERGED = 50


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
    if error.raised_by_test and error.when == "call" and error.type != "Hang":
        return None
    return (error.when, error.type, *(error.project_frames or error.frames)[-1:])


def group_red_tests(session: Session, survey: Survey, budget: Budget) -> list[Group]:
    """Crashes go together by their site, wrong values by the function that their spectra blame."""
    crashes: dict[object, list[str]] = defaultdict(list)
    siblings: dict[object, list[str]] = defaultdict(list)
    for test in survey.red:
        kind = signature(survey.runs[test])
        (crashes[kind] if kind else siblings[test.partition("[")[0]]).append(test)
    finishing = [
        test
        for tests in crashes.values()
        for test in spread(tests, MEASURED_PER_CRASH)
        if symptom_of(survey.runs[test]) not in ("hang", "died")
    ]
    finishing += [test for tests in siblings.values() for test in spread(tests, MEASURED_SIBLINGS)]
    measured = measure(
        session, [Case(test) for test in finishing], None, budget.share(0.2), hang_limit(session)
    )
    lines = {case.test: spectrum.lines for case, spectrum in measured.items()}
    for tests in crashes.values():
        if survey.runs[tests[0]].error and symptom_of(survey.runs[tests[0]]) == "hang":
            short = session.lab.habits.limit(spread(survey.green, 50))
            for spectrum in measure(session, [Case(tests[0])], None, budget.share(0.2), short).values():
                lines[tests[0]] = spectrum.lines
    green = green_spectra(session, survey, survey.red, frozenset().union(*lines.values()), budget.share(0.25))

    suspicion = ochiai(
        [lines[test] for tests in siblings.values() for test in tests if test in lines], green.values()
    )
    blamed = defaultdict(list)
    for name, tests in siblings.items():
        key: tuple[object, ...] = (name,)
        for test in tests:
            inside = [line for line in lines.get(test, ()) if session.sources.statement(line)]
            if inside:
                worst = max(inside, key=lambda line: (suspicion[line], line))
                key = (worst.file, session.sources.function_name(worst))
            blamed[key].append(test)
    merged = _merged_by_change(session, [*crashes.values(), *blamed.values()], lines, budget.share(0.15))
    groups = [
        Group(tuple(tests), {test: lines[test] for test in tests if test in lines}, green) for tests in merged
    ]
    return sorted(groups, key=lambda group: (-len(group.tests), group.tests[0]))


def _merged_by_change(
    session: Session, groups: list[list[str]], lines: Mapping[str, frozenset[Line]], budget: Budget
) -> list[list[str]]:
    """One bad change has many symptoms. Groups that one revert cures are one, led by its simplest test."""
    if not session.base or not 1 < len(groups) <= MOST_MERGED:
        return groups
    merged: dict[object, list[str]] = defaultdict(list)
    for tests in groups:
        statements = filter(None, map(session.sources.statement, sorted(lines.get(tests[0], ()))))
        changed = changed_among(session, (statement.function for statement in statements))
        merged[frozenset(reverts_that_help(session, Case(tests[0]), changed, budget)) or tests[0]] += tests
    for tests in merged.values():
        simplest = min(tests, key=lambda test: len(lines[test]) if test in lines else math.inf)
        tests.insert(0, tests.pop(tests.index(simplest)))
    return list(merged.values())
