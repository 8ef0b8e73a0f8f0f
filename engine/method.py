"""The method, for one failure: oracle, generate, localize, learn, advise."""

import contextlib
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

from whyred.engine.advise import patch_for
from whyred.engine.baseline import Baseline
from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.compare import compare_locations, open_studies
from whyred.engine.evidence import explanation_of
from whyred.engine.generate.inputs import Inputs, inputs_for
from whyred.engine.generate.population import generate
from whyred.engine.lab import Unplaceable
from whyred.engine.localize import (
    Candidate,
    Localization,
    crash_candidates,
    is_check,
    localize,
    ranked_candidates,
)
from whyred.engine.oracle import Oracle, Reference, SameFailure, TheTestItself
from whyred.engine.remedies import Remedy, find_remedies, keeps_all_green
from whyred.engine.report import Explanation, OracleKind, Suspect, Trial
from whyred.engine.rescue import Rescue, find_plain_edits, find_rescues, setup_for
from whyred.engine.runs import Case, Job, Label, Line, Run
from whyred.engine.session import Session
from whyred.engine.spectra import measure
from whyred.engine.study import Inquiry, Study
from whyred.engine.subject import Subject

MEASURED_VARIANTS = 16
MOST_EXPLANATIONS = 3
RESCUE_TRIES, ENOUGH_RESCUES = 1500, 8
PATCH_TRIES = 40
MOST_REMEDIES = 3


@dataclass(frozen=True)
class Result:
    explanations: tuple[Explanation, ...] = ()
    suspects: tuple[Suspect, ...] = ()
    oracle: OracleKind | None = None
    smallest_test: str | None = None
    generated: int = 0
    locations: int = 0


def explain_subject(session: Session, subject: Subject, budget: Budget, finish: Budget) -> Result:
    """`budget` is for the search; `finish` lasts a little longer, to write up what it found."""
    crashes = subject.symptom in ("exception", "assertion", "hang")
    with session.stopwatch.step("generate", "Generating tests"):
        inputs = inputs_for(session, subject, not crashes, budget)
    if crashes:
        return _explain_crash(session, subject, inputs, budget, finish)
    return _explain_wrong_result(session, subject, inputs, budget, finish)


def _inquire(session: Session, subject: Subject, inputs: Inputs, oracle: Oracle, budget: Budget) -> Inquiry:
    with session.stopwatch.step("generate"):
        labels = generate(session, inputs, oracle, subject.symptom == "hang", budget.share(0.3))
    return Inquiry(session, subject, inputs, oracle, labels, random.Random(session.options.seed))


def _localize(session: Session, subject: Subject, labels: dict[Case, Label], budget: Budget) -> Localization:
    with session.stopwatch.step("localize", "Localizing"):
        kinds = ("pass",) if subject.symptom == "hang" else ("fail", "pass")
        cases = [
            case
            for kind in kinds
            for case in [each for each in labels if labels[each] == kind][-MEASURED_VARIANTS:]
        ]
        files = sorted({statement.file for statement in subject.steps})
        spectra = measure(session, cases, files, budget.share(0.1), 3 * session.lab.limit_for([subject.test]))
        failing, passing = (
            [each.lines for case, each in spectra.items() if labels[case] == kind]
            for kind in ("fail", "pass")
        )
        return localize(session, subject, failing, passing, budget.share(0.15))


def _write_up(
    where: Localization, studies: Sequence[Study], rescues: Sequence[Rescue], trusted: bool, finish: Budget
) -> list[Explanation]:
    """The best study of each function."""
    found: dict[str, Explanation] = {}
    with where.session.stopwatch.step("advise"), contextlib.suppress(OutOfTime, Unplaceable):
        for study in studies:
            location = study.candidate.location
            name = f"{location.file} {where.session.sources.function_name(location)}"
            if (
                name in found
                or len(found) == MOST_EXPLANATIONS
                or (found and (study.score > studies[0].score + 4 or study.condition is None))
            ):
                continue
            here = [rescue for rescue in rescues if rescue.edit.location == location]
            explanation = explanation_of(
                where, study, trusted and study.is_confirmed(), here[0].edit if here else None, finish
            )
            if explanation:
                found[name] = _with_rescue(where, explanation, here, finish)
    return list(found.values())


def _with_rescue(
    where: Localization, explanation: Explanation, rescues: Sequence[Rescue], budget: Budget
) -> Explanation:
    """Add the first edit that, made wherever the condition holds, passes the red test and the green ones."""
    for rescue in rescues[:MOST_REMEDIES]:
        edit, guard = rescue.edit, explanation.fails_when
        if keeps_all_green(where, rescue, guard, budget):
            plain = (
                edit.kind == "replace" and rescue.everywhere and keeps_all_green(where, rescue, None, budget)
            )
            return replace(
                explanation,
                trials=(Trial(edit.kind, edit.old, edit.new, "pass"),),
                stay_green=len(where.subject.green_tests_at(rescue.statement)),
                patch=patch_for(where, rescue.statement, edit, None if plain else guard),
            )
    return explanation


def _with_patch(where: Localization, explanation: Explanation, budget: Budget) -> Explanation:
    """For a crash: look for a one-line edit in the explanation's function."""
    session, subject = where.session, where.subject
    sources = session.sources
    site = sources.statement(subject.error.project_frames[-1]) if subject.error.project_frames else None
    # Skipping the check that raised rescues nothing.
    checks = [site.node, *site.parents[-1:]] if site and is_check(session, site) else []
    origin = explanation.advice.origin if explanation.advice else None
    here = sources.statement(Line(explanation.file, explanation.line))
    making = [
        each
        for each in subject.steps
        if origin and each.file == origin.file and origin.line <= each.line <= origin.end_line
    ]
    using = [each for each in subject.steps if here and each.node in (here.node, *here.parents)]
    statements = [
        each for each in dict.fromkeys([*making, *using]) if each.can_be_watched and each.node not in checks
    ]
    with session.stopwatch.step("rescue"), contextlib.suppress(OutOfTime, Unplaceable):
        for rescue in find_plain_edits(where, statements, PATCH_TRIES, budget)[:MOST_REMEDIES]:
            if subject.green_tests_at(rescue.statement) and keeps_all_green(where, rescue, None, budget):
                return replace(explanation, patch=patch_for(where, rescue.statement, rescue.edit, None))
    return explanation


def _smallest(inquiry: Inquiry, budget: Budget) -> str | None:
    from whyred.engine.generate.shrink import smallest_test

    failing = [case for case, label in inquiry.labels.items() if label == "fail"]
    with inquiry.session.stopwatch.step("shrink"):
        return smallest_test(inquiry.session, inquiry.inputs, inquiry.oracle, failing, budget)


def _explain_crash(
    session: Session, subject: Subject, inputs: Inputs, budget: Budget, finish: Budget
) -> Result:
    inquiry = _inquire(session, subject, inputs, SameFailure(subject.error, session.sources), budget)
    where = _localize(session, subject, inquiry.labels, budget)
    candidates = crash_candidates(where)
    explanations = _write_up(where, compare_locations(inquiry, candidates, budget), (), True, finish)
    hangs = subject.symptom == "hang"
    if explanations and session.uses("rescue") and not hangs:
        explanations[0] = _with_patch(where, explanations[0], budget.share(0.3))
    smallest = None if hangs else _smallest(inquiry, budget.share(0.3))
    return Result(
        tuple(explanations),
        where.suspects(),
        "same-failure",
        smallest,
        len(inquiry.labels) - 1,
        len(candidates),
    )


def _explain_wrong_result(
    session: Session, subject: Subject, inputs: Inputs, budget: Budget, finish: Budget
) -> Result:
    baseline = (
        Baseline(session, subject, budget)
        if session.base and not inputs.is_property and inputs.red.rewrite
        else None
    )
    where = _localize(session, subject, {}, budget)
    rescues: list[Rescue] = []
    remedies: list[Remedy] = []
    if session.uses("rescue"):
        with (
            session.stopwatch.step("rescue", "Looking for a change that makes it pass"),
            contextlib.suppress(OutOfTime, Unplaceable),
        ):
            rescues = find_rescues(where, where.ranked(), RESCUE_TRIES, ENOUGH_RESCUES, budget.share(0.4))
            remedies = find_remedies(where, rescues, budget.share(0.4))
    rescues = list(dict.fromkeys([*(remedy.rescue for remedy in remedies), *rescues]))
    suspects = where.suspects([rescue.statement for rescue in rescues])
    misses_error = subject.symptom == "missing-error"
    oracle: Oracle | None = TheTestItself(subject.error) if inputs.is_property else None
    if baseline and baseline.passes(budget):
        oracle = Reference("base", baseline.run, misses_error, inputs.red)
    if oracle:
        inquiry = _inquire(session, subject, inputs, oracle, budget)
        where = _localize(session, subject, inquiry.labels, budget)
        candidates = ranked_candidates(where, list(dict.fromkeys(rescue.edit.location for rescue in rescues)))
        explanations = _write_up(where, compare_locations(inquiry, candidates, budget), rescues, True, finish)
        if explanations or inputs.is_property:
            smallest = _smallest(inquiry, budget.share(0.3)) if inputs.is_property else None
            return Result(
                tuple(explanations), suspects, oracle.kind, smallest, len(inquiry.labels) - 1, len(candidates)
            )
    studies: list[tuple[Remedy, Study]] = []
    with contextlib.suppress(OutOfTime, Unplaceable):
        for remedy in remedies[:MOST_REMEDIES]:
            studies += [(remedy, study) for study in _study_remedy(where, inputs, remedy, budget.share(0.6))]
    credible = sorted(
        ((remedy, study) for remedy, study in studies if study.is_credible()),
        key=lambda pair: pair[0].doubt + 0.25 * pair[1].score,
    )
    import os
    import sys

    if os.environ.get("WDEBUG"):
        for r in rescues[:25]:
            print(
                "  rescue",
                r.edit.location[:2],
                r.edit.old[:50],
                "->",
                r.edit.new[:50],
                r.visit,
                r.everywhere,
                round(where.score(r.statement), 2),
                file=sys.stderr,
            )
        for m in remedies:
            print(
                "  remedy",
                round(m.doubt, 2),
                m.rescue.edit.location[:2],
                m.rescue.edit.old[:50],
                "->",
                m.rescue.edit.new[:50],
                "| plain" if m.unguarded else "|",
                m.condition and m.condition.text,
                m.witnesses,
                file=sys.stderr,
            )
    trusted = bool(credible) and credible[0][0].unguarded and credible[0][0].witnesses >= 3
    explanations = _write_up(
        where,
        [study for _, study in credible],
        [*(remedy.rescue for remedy, _ in credible), *rescues],
        trusted,
        finish,
    )
    generated = sum(len(study.inquiry.labels) - 1 for _, study in studies)
    return Result(
        tuple(explanations),
        suspects,
        "rescue",
        None,
        generated,
        len({each.edit.location for each in rescues}),
    )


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
