"""The method, for one failure: oracle, generate, localize, learn, advise."""

import ast
import contextlib
import random
from collections.abc import Sequence
from dataclasses import dataclass

from whyred.engine.advise.writeup import with_patch, write_up
from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.generate.inputs import Inputs, Variants, inputs_for
from whyred.engine.generate.population import generate, label_cases
from whyred.engine.generate.shrink import shrink, smallest_test
from whyred.engine.lab.experiments import Unplaceable
from whyred.engine.learn.compare import compare_locations
from whyred.engine.learn.study import Inquiry
from whyred.engine.learn.verdict import is_to_the_point
from whyred.engine.localize.candidates import crash_candidates, ranked_candidates, remedy_candidates
from whyred.engine.localize.ranking import Localization, localize
from whyred.engine.oracle.baseline import Baseline
from whyred.engine.oracle.labels import NewRejection, Oracle, Reference, SameFailure, TheTestItself
from whyred.engine.report import Explanation, OracleKind, Suspect
from whyred.engine.reproduce.subject import Subject
from whyred.engine.rescue.consensus import rank_by_consensus
from whyred.engine.rescue.remedies import Remedy, find_remedies, patched_runner
from whyred.engine.rescue.search import Rescue, find_rescues
from whyred.engine.runs import Case, Label
from whyred.engine.session import Session

MOST_REMEDIES = 2
UNLABELLED_INPUTS = 50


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
    oracle, trusted = _crash_oracle(session, subject, inputs, budget)
    inquiry = _inquire(session, subject, inputs, oracle, budget)
    where = localize(session, subject, inquiry.labels, budget)
    candidates = crash_candidates(where)
    explanations = write_up(where, compare_locations(inquiry, candidates, budget), trusted, (), finish)
    smallest = None
    if subject.symptom != "hang":
        if explanations and session.uses("rescue"):
            explanations[0] = with_patch(where, explanations[0], budget.share(0.3))
        smallest = smallest_test(session, inputs, inquiry.oracle, inquiry.labels, budget.share(0.3))
    return Result(
        explanations, where.suspects(), oracle.kind, len(inquiry.labels) - 1, len(candidates), smallest
    )


def _crash_oracle(session: Session, subject: Subject, inputs: Inputs, budget: Budget) -> tuple[Oracle, bool]:
    """The oracle, and whether it is good enough to confirm by."""
    same_failure = SameFailure(subject, session.sources)
    site = session.sources.site_of(subject.error)
    if not site or not isinstance(site.node, ast.Raise):
        return same_failure, True
    if (
        session.base
        and isinstance(inputs, Variants)
        and (baseline := Baseline(session, subject, budget)).passes(budget)
    ):
        return NewRejection(same_failure, baseline.run), True
    # If green tests get this error too, it is sometimes right, and nothing says for which new inputs.
    return same_failure, not subject.green_tests_at(site)


def _explain_wrong_result(
    session: Session, subject: Subject, inputs: Inputs, budget: Budget, finish: Budget
) -> Result:
    comparable = session.base and inputs.red.rewrite and not inputs.is_property
    baseline = Baseline(session, subject, budget) if comparable else None
    where = localize(session, subject, {}, budget)
    variants = inputs.more(UNLABELLED_INPUTS, []) if not inputs.is_property else []
    rescues, remedies = _rescue(where, variants, budget)
    suspects = where.suspects([rescue.statement for rescue in rescues])
    oracle: Oracle | None = TheTestItself(subject.error) if inputs.is_property else None
    if baseline and baseline.passes(budget):
        oracle = Reference("base", baseline.run, subject, inputs.red)
    if oracle:
        inquiry = _inquire(session, subject, inputs, oracle, budget, variants)
        where = localize(session, subject, inquiry.labels, budget)
        candidates = ranked_candidates(where, list(dict.fromkeys(rescue.edit.location for rescue in rescues)))
        studies = compare_locations(
            inquiry, candidates, budget.share(0.7), [each.rescue.edit for each in remedies if each.unguarded]
        )
        explanations = write_up(where, studies, True, rescues, finish)
        if explanations or inputs.is_property:
            smallest = (
                smallest_test(session, inputs, oracle, inquiry.labels, budget.share(0.3))
                if inputs.is_property
                else None
            )
            return Result(
                explanations, suspects, oracle.kind, len(inquiry.labels) - 1, len(candidates), smallest
            )
    return _explain_by_remedy(where, inputs, rescues, remedies, variants, budget, finish)


def _inquire(
    session: Session,
    subject: Subject,
    inputs: Inputs,
    oracle: Oracle,
    budget: Budget,
    known: Sequence[Case] = (),
) -> Inquiry:
    with session.stopwatch.step("generate"):
        hangs = subject.symptom == "hang"
        labels: dict[Case, Label] = {inputs.red: "fail", **label_cases(session, oracle, list(known), budget)}
        # What shrinking tries and rejects are the nearest passing inputs, and what it keeps is all relevant.
        labels |= (
            {}
            if hangs or oracle.kind == "rescue"
            else shrink(session, inputs, oracle, labels, budget.share(0.1))
        )
        labels |= generate(session, inputs, oracle, labels, hangs, budget.share(0.3))
    return Inquiry(session, subject, inputs, oracle, labels, random.Random(session.options.seed))


def _rescue(
    where: Localization, variants: Sequence[Case], budget: Budget
) -> tuple[list[Rescue], list[Remedy]]:
    """The changes that make the red test pass, and those of them that hold up as patches; best first."""
    rescues: list[Rescue] = []
    remedies: list[Remedy] = []
    step = where.session.stopwatch.step("rescue", "Looking for a change that makes it pass")
    if where.session.uses("rescue"):
        with step, contextlib.suppress(OutOfTime, Unplaceable):
            rescues = find_rescues(where, budget.share(0.4))
            remedies = find_remedies(where, rescues, variants, budget.share(0.4))
    return list(dict.fromkeys([*(remedy.rescue for remedy in remedies), *rescues])), remedies


def _explain_by_remedy(
    where: Localization,
    inputs: Inputs,
    rescues: list[Rescue],
    remedies: Sequence[Remedy],
    variants: Sequence[Case],
    budget: Budget,
    finish: Budget,
) -> Result:
    """Take a patched program as the reference: an input fails if the patch changes its result."""
    session, subject = where.session, where.subject
    explanations: list[Explanation] = []
    generated = 0
    if len(remedies) > 1:
        with session.stopwatch.step("rescue"), contextlib.suppress(OutOfTime, Unplaceable):
            remedies = rank_by_consensus(where, remedies, variants, budget.share(0.3))
    rescues = list(dict.fromkeys([*(remedy.rescue for remedy in remedies), *rescues]))
    with contextlib.suppress(OutOfTime, Unplaceable):
        for remedy in remedies[:MOST_REMEDIES]:
            oracle = Reference(
                "rescue",
                patched_runner(session, remedy, budget),
                subject,
                inputs.red,
            )
            inquiry = _inquire(session, subject, inputs, oracle, budget, variants)
            if remedy.is_convincing:
                # The edit is worth showing even if its effect often stays hidden from a test.
                inquiry.least_precision = 0.5
            generated += len(inquiry.labels) - 1
            candidates = remedy_candidates(where, remedy.rescue.edit.location)
            studies = compare_locations(inquiry, candidates, budget.share(0.6), [remedy.rescue.edit])
            studies = [study for study in studies if remedy.unguarded or is_to_the_point(study)]
            if studies and (
                explanations := write_up(
                    where,
                    studies[:1],
                    remedy.is_convincing and studies[0].candidate is candidates[0],
                    [remedy.rescue, *rescues],
                    finish,
                )
            ):
                break
    suspects = where.suspects([rescue.statement for rescue in rescues])
    return Result(explanations, suspects, "rescue", generated, len({each.edit.location for each in rescues}))
