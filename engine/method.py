"""The method, for one failure: oracle, generate, localize, learn, advise."""

import contextlib
import random
from collections.abc import Sequence
from dataclasses import dataclass

from whyred.engine.baseline import Baseline
from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.compare import compare_locations, open_studies
from whyred.engine.consensus import rank_by_consensus
from whyred.engine.generate.inputs import Inputs, inputs_for
from whyred.engine.generate.population import generate
from whyred.engine.generate.shrink import smallest_test
from whyred.engine.lab import Unplaceable
from whyred.engine.localize import Candidate, Localization, crash_candidates, localize, ranked_candidates
from whyred.engine.oracle import Oracle, Reference, SameFailure, TheTestItself
from whyred.engine.remedies import Remedy, find_remedies
from whyred.engine.report import Explanation, OracleKind, Suspect
from whyred.engine.rescue import Rescue, find_rescues, setup_for
from whyred.engine.runs import Case, Job, Run
from whyred.engine.session import Session
from whyred.engine.study import Inquiry, Study
from whyred.engine.subject import Subject
from whyred.engine.writeup import with_patch, write_up

MOST_REMEDIES = 3
CONSENSUS_INPUTS = 40


@dataclass(frozen=True)
class Result:
    explanations: Sequence[Explanation]
    suspects: tuple[Suspect, ...]
    oracle: OracleKind
    generated: int
    locations: int
    smallest_test: str | None = None


def explain_subject(session: Session, subject: Subject, budget: Budget, finish: Budget) -> Result:
    """`budget` is for the search; `finish` lasts a little longer, to write up what it found."""
    crashes = subject.symptom in ("exception", "assertion", "hang")
    with session.stopwatch.step("generate", "Generating tests"):
        inputs = inputs_for(session, subject, not crashes, budget)
    return (_explain_crash if crashes else _explain_wrong_result)(session, subject, inputs, budget, finish)


def _explain_crash(
    session: Session, subject: Subject, inputs: Inputs, budget: Budget, finish: Budget
) -> Result:
    inquiry = _inquire(session, subject, inputs, SameFailure(subject.error, session.sources), budget)
    where = localize(session, subject, inquiry.labels, budget)
    candidates = crash_candidates(where)
    studies = compare_locations(inquiry, candidates, budget)
    explanations = write_up(where, [(study, True) for study in studies], (), finish)
    smallest = None
    if subject.symptom != "hang":
        if explanations and session.uses("rescue"):
            explanations[0] = with_patch(where, explanations[0], budget.share(0.3))
        smallest = smallest_test(session, inputs, inquiry.oracle, inquiry.labels, budget.share(0.3))
    return Result(
        explanations, where.suspects(), "same-failure", len(inquiry.labels) - 1, len(candidates), smallest
    )


def _explain_wrong_result(
    session: Session, subject: Subject, inputs: Inputs, budget: Budget, finish: Budget
) -> Result:
    comparable = session.base and inputs.red.rewrite and not inputs.is_property
    baseline = Baseline(session, subject, budget) if comparable else None
    where = localize(session, subject, {}, budget)
    rescues, remedies = _rescue(where, budget)
    suspects = where.suspects([rescue.statement for rescue in rescues])
    oracle: Oracle | None = TheTestItself(subject.error) if inputs.is_property else None
    if baseline and baseline.passes(budget):
        oracle = Reference("base", baseline.run, subject.symptom == "missing-error", inputs.red)
    if oracle:
        inquiry = _inquire(session, subject, inputs, oracle, budget)
        where = localize(session, subject, inquiry.labels, budget)
        candidates = ranked_candidates(where, list(dict.fromkeys(rescue.edit.location for rescue in rescues)))
        studies = compare_locations(inquiry, candidates, budget.share(0.7))
        explanations = write_up(where, [(study, True) for study in studies], rescues, finish)
        if explanations or inputs.is_property:
            smallest = (
                smallest_test(session, inputs, oracle, inquiry.labels, budget.share(0.3))
                if inputs.is_property
                else None
            )
            return Result(
                explanations, suspects, oracle.kind, len(inquiry.labels) - 1, len(candidates), smallest
            )
    studied = _study_remedies(where, inputs, remedies, budget)
    rescues = [*(remedy.rescue for remedy, _ in studied), *rescues]
    explanations = write_up(
        where, [(study, remedy.is_convincing) for remedy, study in studied], rescues, finish
    )
    generated = sum(len(study.inquiry.labels) - 1 for _, study in studied)
    return Result(explanations, suspects, "rescue", generated, len({each.edit.location for each in rescues}))


def _inquire(session: Session, subject: Subject, inputs: Inputs, oracle: Oracle, budget: Budget) -> Inquiry:
    with session.stopwatch.step("generate"):
        labels = generate(session, inputs, oracle, subject.symptom == "hang", budget.share(0.3))
    return Inquiry(session, subject, inputs, oracle, labels, random.Random(session.options.seed))


def _rescue(where: Localization, budget: Budget) -> tuple[list[Rescue], list[Remedy]]:
    """The changes that make the red test pass, and those of them that hold up as patches; best first."""
    rescues: list[Rescue] = []
    remedies: list[Remedy] = []
    step = where.session.stopwatch.step("rescue", "Looking for a change that makes it pass")
    if where.session.uses("rescue"):
        with step, contextlib.suppress(OutOfTime, Unplaceable):
            rescues = find_rescues(where, budget.share(0.4))
            remedies = find_remedies(where, rescues, budget.share(0.4))
    return list(dict.fromkeys([*(remedy.rescue for remedy in remedies), *rescues])), remedies


def _study_remedies(
    where: Localization, inputs: Inputs, remedies: Sequence[Remedy], budget: Budget
) -> list[tuple[Remedy, Study]]:
    """The best remedy for which a condition can be learned, with its study."""
    with contextlib.suppress(OutOfTime, Unplaceable):
        if len(remedies) > 1:
            with where.session.stopwatch.step("consensus"), contextlib.suppress(OutOfTime):
                remedies = rank_by_consensus(
                    where, remedies, inputs.more(CONSENSUS_INPUTS, []), budget.share(0.3)
                )
        for remedy in remedies[:MOST_REMEDIES]:
            for study in _study_remedy(where, inputs, remedy, budget.share(0.6)):
                if study.is_credible():
                    return [(remedy, study)]
    return []


def _study_remedy(where: Localization, inputs: Inputs, remedy: Remedy, budget: Budget) -> list[Study]:
    """Take the patched program as the reference: an input fails if the patch changes its result."""
    session = where.session
    setup = setup_for(session, [remedy.rescue.edit], budget)

    def run_patched(cases: Sequence[Case], budget: Budget) -> list[Run]:
        return session.lab.run([Job(case, remedy.change) for case in cases], budget, setup)

    oracle = Reference("rescue", run_patched, where.subject.symptom == "missing-error", inputs.red)
    inquiry = _inquire(session, where.subject, inputs, oracle, budget)
    studies = open_studies(inquiry, [Candidate(remedy.vocabulary.location, 0.0)], [remedy.vocabulary], budget)
    with contextlib.suppress(OutOfTime):
        for study in studies:
            study.refine({}, budget)
    return studies
