"""Follows a wrong result back to the statement that first returned it."""

from whyred.engine.budget import Budget
from whyred.engine.lab.experiments import Lab
from whyred.engine.project.source import Sources, Statement
from whyred.engine.reproduce.subject import Subject, trace_limit
from whyred.engine.runs import Line

# The probe describes the values of about this many steps, so a longer run is recorded from a later point.
RECORDED_STEPS = 11_000


def maker_of_result(lab: Lab, sources: Sources, subject: Subject, budget: Budget) -> Statement | None:
    if not subject.mismatch or subject.examples or not subject.sliced:
        return None
    end = max((step.last for step in subject.test_steps.values()), default=0)
    late = [each for each, step in subject.test_steps.items() if end - step.first < RECORDED_STEPS]
    starts = [(each.file, each.line, each.line) for each in late] if end > RECORDED_STEPS else []
    ((runs, _),) = lab.in_sequence(
        [[subject.case]], budget, trace_limit(subject.run), trace=True, record=starts, patient=True
    )
    found = runs[0].details.get("trace", {}).get("values", {}) if runs else {}
    for _, _, file, line, values in found.get("events", ()):
        if values == ["return", subject.mismatch.actual.whole]:
            return sources.statement(Line(file, line))
    return None
