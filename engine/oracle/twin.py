"""Labels runs by what the twin does with the same input and the same writes."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from whyred.engine.budget import Budget
from whyred.engine.oracle.labels import SameFailure
from whyred.engine.report import OracleKind
from whyred.engine.reproduce.subject import Subject
from whyred.engine.runs import Case, Job, Label, Location, Run


@dataclass(frozen=True)
class AgainstTwin:
    run_there: Callable[[Sequence[Job], Budget], list[Run]]
    subject: Subject
    red: Case
    same_failure: SameFailure | None
    """For a crash, which can be recognised where the twin cannot be asked."""
    shared: Collection[Location]
    """Where both programs are in the same state."""
    turn_red: Collection[str]
    """Green tests that need the change, and so say nothing of where it does harm."""
    kind: OracleKind = "base"
    judges_states: bool = True

    def label(self, jobs: Sequence[Job], runs: Sequence[Run], budget: Budget) -> list[Label]:
        asked = [job for job, run in zip(jobs, runs, strict=True) if self._needs_twin(job, run)]
        theirs = dict(zip(asked, self.run_there(asked, budget), strict=True))
        return [
            self._compare(job, run, theirs[job], budget) if job in theirs else self._alone(job, run, budget)
            for job, run in zip(jobs, runs, strict=True)
        ]

    def _needs_twin(self, job: Job, run: Run) -> bool:
        if job == Job(self.red) or job.case.test != self.subject.test or run.outcome not in ("pass", "fail"):
            return False
        if job.change and job.change.location not in self.shared:
            return False
        # What does not crash passes, whatever else the change does to it.
        return not self.same_failure or bool(run.error and not run.error.raised_by_test)

    def _alone(self, job: Job, run: Run, budget: Budget) -> Label:
        if job == Job(self.red):
            return "fail"
        if job == Job(Case(job.case.test)):
            if job.case.test in self.subject.group.tests:
                return "fail" if run.outcome == "fail" else "irrelevant"
            return "pass" if run.outcome == "pass" and job.case.test not in self.turn_red else "irrelevant"
        return self.same_failure.label([job], [run], budget)[0] if self.same_failure else "irrelevant"

    def _compare(self, job: Job, ours: Run, theirs: Run, budget: Budget) -> Label:
        if job.change and not theirs.changes:
            # A crash can be recognised without it.
            return self._alone(job, ours, budget)
        if theirs.outcome != "pass":
            return "pass" if self._is_rightly_refused(ours, theirs) else "irrelevant"
        if ours.error and ours.error.type == "Hang" and self.subject.symptom != "hang":
            return "irrelevant"
        if self.same_failure and self.same_failure.label([job], [ours], budget) != ["fail"]:
            # The change breaks this input too, but in another way, which has another condition.
            return "irrelevant"
        if not self.same_failure and ours.error and not ours.error.raised_by_test:
            # So does a crash, where the red test gets a wrong result.
            return "irrelevant"
        if ours.outcome != "pass" or ours.raised != theirs.raised:
            return "fail"
        if ours.outputs == theirs.outputs:
            return "pass"
        return "irrelevant" if self.subject.symptom == "missing-error" else "fail"

    def _is_rightly_refused(self, ours: Run, theirs: Run) -> bool:
        """Where the project raises the red test's error on purpose, and the twin does for the same reason.

        With another message, or by another way, the twin may have got past the fault and met something else.
        """
        red = self.subject.error
        errors = [run.error for run in (ours, theirs) if run.error and run.error.raise_statement]
        reasons = {(each.message, len(each.frames)) for each in errors}
        is_alike = [each.type for each in errors] == [red.type] * 2 and len(reasons) == 1
        return bool(self.same_failure and red.raise_statement) and is_alike
