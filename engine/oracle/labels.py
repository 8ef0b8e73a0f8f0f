"""Oracles: they label a run as passing, failing like the red test, or irrelevant."""

import ast
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from whyred.engine.budget import Budget
from whyred.engine.project.source import Sources
from whyred.engine.report import OracleKind
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Case, Error, Job, Label, Run


class Oracle(Protocol):
    @property
    def kind(self) -> OracleKind: ...

    @property
    def judges_states(self) -> bool:
        """Whether its labels also hold for runs whose state was changed on the way."""

    def label(self, jobs: Sequence[Job], runs: Sequence[Run], budget: Budget) -> list[Label]: ...


class SameFailure:
    """The same error at the same statement. The tests' own assertions count for nothing."""

    kind: OracleKind = "same-failure"
    judges_states = True

    def __init__(self, subject: Subject, sources: Sources, any_type: bool = False) -> None:
        """With `any_type`, a value of another type is as good as the red run's None."""
        self._sources = sources
        self._site = self._site_of(subject.error)
        # One statement can raise for several reasons. Its message tells them apart, less the input in it.
        given = [subject.facts.get("arguments"), subject.facts.get("constants")]
        inputs = f"{ast.unparse(subject.function.node) if subject.function else ''} {given}"
        self._wording = subject.error.words - set(re.findall(r"\w+", inputs.replace("\\n", " ")))
        self._wording -= {"NoneType"} if any_type else set()
        if subject.error.type in ("AssertionError", "Hang", "KeyError", "RecursionError"):
            self._wording = frozenset()

    def _site_of(self, error: Error) -> object:
        statement = self._sources.site_of(error)
        # A spinning loop is caught at any of its lines.
        place = (
            statement.function if statement and error.is_endless else statement or error.project_frames[-1:]
        )
        return error.type, place, "" if error.is_endless else error.raise_statement

    def _label_of(self, run: Run) -> Label:
        error = run.error
        if not error:
            return "pass" if run.outcome == "pass" else "irrelevant"
        if error.raised_by_test:
            # The project's part went through; what the test made of the result is its own affair.
            return (
                "pass"
                if error.when == "call" and not error.is_slip and error.type != "Hang"
                else "irrelevant"
            )
        return "fail" if self._site_of(error) == self._site and self._wording <= error.words else "irrelevant"

    def label(self, jobs: Sequence[Job], runs: Sequence[Run], budget: Budget) -> list[Label]:
        return list(map(self._label_of, runs))


@dataclass(frozen=True)
class PlausibleOnly:
    """That garbage passes shows nothing. That it fails does only if a twin accepts it."""

    judge: Oracle
    is_plausible: Callable[[Case], bool]

    @property
    def kind(self) -> OracleKind:
        return self.judge.kind

    @property
    def judges_states(self) -> bool:
        return self.judge.judges_states

    def label(self, jobs: Sequence[Job], runs: Sequence[Run], budget: Budget) -> list[Label]:
        return [
            label if (label, self.kind) == ("fail", "base") or self.is_plausible(job.case) else "irrelevant"
            for job, label in zip(jobs, self.judge.label(jobs, runs, budget), strict=True)
        ]


@dataclass(frozen=True)
class TheTestItself:
    """For a test that holds for all its inputs."""

    error: Error
    kind: OracleKind = "property"
    judges_states: bool = False

    def label(self, jobs: Sequence[Job], runs: Sequence[Run], budget: Budget) -> list[Label]:
        def label_of(run: Run) -> Label:
            if run.error and run.error.raised_by_test and run.error.type == self.error.type:
                return "fail"
            return "pass" if run.outcome == "pass" else "irrelevant"

        return [label_of(run) for run in runs]


@dataclass(frozen=True)
class Reference:
    """The program with a rescue. That is a guess, so only a difference of the red test's sort counts."""

    run_there: Callable[[Sequence[Case], Budget], list[Run]]
    subject: Subject
    red: Case
    kind: OracleKind = "rescue"
    judges_states: bool = False

    def _got_through(self, run: Run) -> bool:
        """To the end, or to where the red test too trips over its result."""
        error = run.error
        return run.outcome == "pass" or bool(
            error and error.raised_by_test and error.type == self.subject.error.type
        )

    def label(self, jobs: Sequence[Job], runs: Sequence[Run], budget: Budget) -> list[Label]:
        cases = [job.case for job in jobs]
        varied = [
            case for case, run in zip(cases, runs, strict=True) if case.rewrite and self._got_through(run)
        ]
        theirs = dict(zip(varied, self.run_there(varied, budget), strict=True))

        def label_of(case: Case, run: Run) -> Label:
            if case == self.red:
                return "fail"
            if case in theirs:
                return self._compare(run, theirs[case])
            return "pass" if run.outcome == "pass" else "irrelevant"

        return list(map(label_of, cases, runs))

    def _compare(self, ours: Run, theirs: Run) -> Label:
        if theirs.outcome != "pass":
            return "irrelevant"
        if ours.outcome != "pass":
            return "fail"
        misses_error = self.subject.symptom == "missing-error"
        if ours.raised != theirs.raised:
            return (
                "fail"
                if misses_error and ours.raised.count(None) > theirs.raised.count(None)
                else "irrelevant"
            )
        if ours.outputs != theirs.outputs:
            return "irrelevant" if misses_error else "fail"
        return "pass"
