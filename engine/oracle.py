"""Oracles: they label a run as passing, failing like the red test, or irrelevant."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from whyred.engine.budget import Budget
from whyred.engine.report import OracleKind
from whyred.engine.runs import Case, Error, Job, Label, Run
from whyred.engine.source import Sources


class Oracle(Protocol):
    @property
    def kind(self) -> OracleKind: ...

    @property
    def judges_states(self) -> bool:
        """Whether its labels also hold for runs whose state was changed on the way."""

    def label(self, jobs: Sequence[Job], runs: Sequence[Run], budget: Budget) -> list[Label]: ...


@dataclass(frozen=True)
class SameFailure:
    """The same error at the same statement. The tests' own assertions count for nothing."""

    error: Error
    sources: Sources
    kind: OracleKind = "same-failure"
    judges_states: bool = True

    def _site(self, error: Error) -> object:
        statement = self.sources.statement(error.project_frames[-1]) if error.project_frames else None
        # A spinning loop is caught at any of its lines.
        return (
            statement.function
            if statement and error.type == "Hang"
            else statement or error.project_frames[-1:]
        )

    def label_of(self, run: Run) -> Label:
        error = run.error
        if not error:
            return "pass" if run.outcome == "pass" else "irrelevant"
        if error.raised_by_test:
            return (
                "pass"
                if error.when == "call" and {"AssertionError", "Failed", "DocTestFailure"} & set(error.bases)
                else "irrelevant"
            )
        same = error.type == self.error.type and self._site(error) == self._site(self.error)
        return "fail" if same and error.wording == self.error.wording else "irrelevant"

    def label(self, jobs: Sequence[Job], runs: Sequence[Run], budget: Budget) -> list[Label]:
        return [self.label_of(run) for run in runs]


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
    """Another version of the program that gets the red test right: the base, or ours with a rescue.

    Only a difference of the red test's sort counts, since versions also differ on purpose.
    """

    kind: OracleKind
    run_there: Callable[[Sequence[Case], Budget], list[Run]]
    misses_error: bool
    red: Case
    judges_states: bool = False

    def label(self, jobs: Sequence[Job], runs: Sequence[Run], budget: Budget) -> list[Label]:
        cases = [job.case for job in jobs]
        varied = [
            case for case, run in zip(cases, runs, strict=True) if case.rewrite and run.outcome == "pass"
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
        if ours.raised != theirs.raised:
            return (
                "fail"
                if self.misses_error and ours.raised.count(None) > theirs.raised.count(None)
                else "irrelevant"
            )
        if ours.outputs != theirs.outputs:
            return "irrelevant" if self.misses_error else "fail"
        return "pass"
