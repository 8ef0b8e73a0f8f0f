"""The method, for one red test: cure, contrast, generate, localize, learn, advise."""

import contextlib
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from whyred.engine.advise.suspects import suspects_of
from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.contrast.undone import Undone
from whyred.engine.cure.tries import Tries
from whyred.engine.cures import Cure, find_cures
from whyred.engine.generate.inputs import Inputs, inputs_for
from whyred.engine.generate.labelling import Labeller
from whyred.engine.generate.near_misses import seek_near_misses
from whyred.engine.generate.population import generate, unlike_the_red_one
from whyred.engine.generate.shrink import shrink, smallest_test
from whyred.engine.lab.client import Unanswered
from whyred.engine.lab.experiments import Lab
from whyred.engine.learn.compare import compare_locations, worth_showing
from whyred.engine.learn.study import Inquiry
from whyred.engine.learn.verdict import unconditional
from whyred.engine.localize.ranking import Localization, localize, with_generated_tests
from whyred.engine.oracle.labels import PlausibleOnly
from whyred.engine.report import Explanation, OracleKind, Patch, Suspect, Unconditional
from whyred.engine.reproduce.subject import Subject
from whyred.engine.rescue.helping import with_what_helps
from whyred.engine.runs import Case, Label
from whyred.engine.session import Session

SHARE_BEFORE_A_RIVAL = 0.7
# Each of the time that is then left. Together they leave about half of it for learning.
SHRINKING_SHARE, SWEEPING_SHARE, BREEDING_SHARE, NEAR_MISS_SHARE = 0.1, 0.1, 0.3, 0.15
SMALLEST_TEST_SHARE = 0.3
# The likeliest place, and mostly the branches on the way to it.
PLACES_TO_REACH = 4


@dataclass
class Result:
    explanations: Sequence[Explanation] = ()
    suspects: tuple[Suspect, ...] = ()
    oracle: OracleKind | None = None
    generated: int = 0
    locations: int = 0
    smallest_test: str | None = None
    unconditional: Unconditional | None = None
    patch: Patch | None = None


def explain_subject(
    session: Session,
    subject: Subject,
    undone: Undone | None,
    tries: Callable[[], Tries],
    budget: Budget,
    finish: Budget,
) -> Result:
    """`budget` is for the search; `finish` lasts a little longer, to write up what it found."""
    lab, logbook, options = session.lab, session.logbook, session.options
    with logbook.step("localize", "Localizing"):
        where = localize(session.changes, options, subject, undone.functions if undone else ())
    if lab.outside.forbids(subject.test) or subject.error.is_remote:
        return Result(suspects=suspects_of(where))
    # Beside a culprit, an edit that passed would only make up for the change.
    where = where if undone else with_what_helps(lab, logbook, where, tries, budget)
    result = Result(suspects=suspects_of(where), oracle=None if undone else "rescue")
    with logbook.step("generate", "Generating tests"):
        inputs = inputs_for(
            lab, session.sources, options, subject, undone.twin.constants if undone and undone.twin else None
        )
    with logbook.step("contrast" if undone else "rescue"):
        cures = find_cures(lab, where, inputs, undone, budget)
    if cures.patch or _can_offer_a_test(lab, subject, inputs):
        # What is to be pasted gets a try first, and they take a while to start.
        tries()
    with contextlib.suppress(OutOfTime, Unanswered):
        for cure in cures.in_order:
            time = budget if cure is cures.in_order[-1] else budget.share(SHARE_BEFORE_A_RIVAL)
            labeller = _labeller(lab, where, inputs, cure)
            inquiry = _inquire(session, subject, inputs, cure, labeller, budget)
            # Labels that rest on a guessed edit would only point back at that edit.
            if not cure.tactics.is_guess:
                with logbook.step("localize"):
                    where = with_generated_tests(lab, where, inquiry.labels, budget)
            candidates = cure.candidates(where)
            studies = compare_locations(inquiry, candidates, cure.hint, time)
            result.oracle, result.unconditional = cure.oracle.kind, unconditional(studies)
            with logbook.step("advise"):
                result.explanations = cure.advise(where, worth_showing(studies), finish)
            result.generated += len(inquiry.labels) - 1
            result.locations += len(candidates)
            if _can_offer_a_test(lab, subject, inputs):
                with logbook.step("shrink"):
                    result.smallest_test = smallest_test(
                        labeller, inputs, inquiry.labels, budget.share(SMALLEST_TEST_SHARE)
                    )
            if result.explanations:
                break
    confirmed = (each for each in result.explanations[:1] if each.evidence == "confirmed")
    result.patch = next((each.patch for each in confirmed), None) or cures.patch
    result.explanations = [replace(each, patch=None) for each in result.explanations]
    return result


def _can_offer_a_test(lab: Lab, subject: Subject, inputs: Inputs) -> bool:
    # Wherever it is pasted, what was disposable here may be real.
    is_safe = not lab.outside.used_by(subject.test)
    # Without its assertions, a test can only fail by crashing.
    can_fail = subject.symptom != "hang" and (subject.crashes or inputs.is_property)
    # It would hand the helper a made-up expectation, and go on failing once the fault is mended.
    return is_safe and can_fail and (inputs.is_property or not subject.checks_in_a_helper)


def _labeller(lab: Lab, where: Localization, inputs: Inputs, cure: Cure) -> Labeller:
    # A hook slows a loop that spins, and labels that confirm nothing are not worth a search.
    is_directed = where.subject.symptom != "hang" and cure.tactics.can_confirm
    places = [each.location for each in cure.candidates(where)[:PLACES_TO_REACH]] if is_directed else []
    return Labeller(lab, PlausibleOnly(cure.oracle, inputs.is_plausible), places)


def _inquire(
    session: Session, subject: Subject, inputs: Inputs, cure: Cure, labeller: Labeller, budget: Budget
) -> Inquiry:
    """New inputs, labelled by the cure."""
    logbook, options = session.logbook, session.options
    most = options.generated_tests
    hangs = subject.symptom == "hang"
    with logbook.step("generate"):
        labels: dict[Case, Label] = {inputs.red: "fail", **labeller.label(cure.known, budget)}
        # What shrinking tries and rejects are the nearest passing inputs, and what it keeps is all relevant.
        if not hangs and not cure.tactics.is_guess:
            with logbook.step("shrink"):
                labels |= shrink(labeller, inputs, labels, budget.share(SHRINKING_SHARE))
            labels |= unlike_the_red_one(labeller, inputs, labels, most, budget.share(SWEEPING_SHARE))
        labels |= generate(labeller, inputs, labels, most, hangs, budget.share(BREEDING_SHARE))
        labels |= seek_near_misses(labeller, inputs, labels, most, budget.share(NEAR_MISS_SHARE))
    rng = random.Random(options.seed)
    return Inquiry(
        session.lab,
        session.sources,
        options,
        logbook,
        subject,
        inputs,
        labeller.oracle,
        labels,
        rng,
        cure.tactics,
        cure.for_any_type,
        labeller.near_misses(),
    )
