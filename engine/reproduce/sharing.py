"""Checks that the red tests of a group really share the cause found for the first."""

from whyred.engine.budget import Budget
from whyred.engine.lab.experiments import Lab
from whyred.engine.report import Explanation
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Case, Job, Location, Point, spread

SAMPLE = 24


def tests_sharing(lab: Lab, subject: Subject, explanation: Explanation, budget: Budget) -> tuple[str, ...]:
    """The group's tests, less those in which the condition was seen never to hold."""
    others = [test for test in subject.group.tests if test != subject.test]
    if not others or subject.symptom == "hang":
        return subject.group.tests
    location = Location(explanation.file, explanation.line, explanation.at)
    setup = lab.prepare([Point(location, (f"bool({explanation.fails_when})",))], budget)

    def strangers(tests: list[str]) -> set[str]:
        runs = lab.run([Job(Case(test)) for test in tests], budget, setup, "digest")
        return {
            test
            for test, run in zip(tests, runs, strict=True)
            if run.outcome == "fail" and [True] not in run.rows.get(location, ())
        }

    apart = strangers(spread(others, SAMPLE)) and strangers(others)
    return tuple(test for test in subject.group.tests if test not in apart)
