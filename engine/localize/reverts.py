"""Puts one function back as it is on the base, to see whether the red test then passes."""

import ast
from collections.abc import Iterable

from whyred.engine.budget import Budget
from whyred.engine.project.source import Function
from whyred.engine.runs import Case, Job, Rewrite
from whyred.engine.session import Session

MOST_REVERTS = 60


def changed_among(session: Session, functions: Iterable[Function]) -> list[Function]:
    return [function for function in dict.fromkeys(functions) if session.changes.in_function(function)]


def reverts_that_help(
    session: Session, case: Case, changed: list[Function], budget: Budget
) -> list[Function]:
    jobs = {}
    # An inner function goes back with the one around it.
    for function in changed[:MOST_REVERTS] if session.uses("rescue") else ():
        outermost = function
        while outermost.outer:
            outermost = outermost.outer
        if old := session.changes.old_version(outermost):
            rewrite = Rewrite(outermost.file, outermost.node.lineno, ast.unparse(old.node))
            jobs[function] = Job(case._replace(rewrite=rewrite))
    runs = session.lab.run(list(jobs.values()), budget)
    return [function for function, run in zip(jobs, runs, strict=True) if run.outcome == "pass"]
