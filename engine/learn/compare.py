"""Learns at several locations from the same runs, and experiments where the prospects are best."""

import ast
import contextlib
import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.classify.fit import tally
from whyred.engine.classify.vocabulary import Hint, Vocabulary
from whyred.engine.features.discover import discover
from whyred.engine.lab.client import Unanswered
from whyred.engine.learn.authored import is_authored
from whyred.engine.learn.study import Inquiry, Study
from whyred.engine.learn.verdict import is_accurate, is_confirmed, is_worth_showing
from whyred.engine.learn.widen import widen
from whyred.engine.localize.candidates import Candidate
from whyred.engine.runs import Case, Job, Label, Location, spread

WAVES = (5, 12)
PER_FUNCTION = 4
MOST_REFINED = 4
# If none of those is confirmed, places whose first fit is good get a turn too.
MOST_LATE = 2
MOST_FAILING, MOST_PASSING, MOST_GREEN, MOST_RED = 100, 100, 40, 12
# At each place, however many share the green tests.
FEWEST_GREEN = 10
# The larger part of the time is for experiments.
OBSERVING_SHARE = 0.4
MOST_HANGING = 10
MOST_GREEN_IN_ALL, GREEN_SECONDS = 120, 0.4
# Of the passing runs. The others serve the places that are further from the fault.
MOST_NEAR = 70
# One location may not take all the time, until the others have had their turn.
FIRST_SHARE = 0.6
# In units of about one test of a condition, by which it must be better to come first all the same.
UNTESTED, UNCONFIRMED = 1.0, 1.5
# A change has few places, all likely, so a rival that fits about as well gets its turn.
UNTESTED_AT_A_CHANGE = 0.3


def _known_runs(inquiry: Inquiry, candidates: Sequence[Candidate]) -> dict[Case, Label]:
    subject, sources, habits = inquiry.subject, inquiry.sources, inquiry.lab.habits
    limits = {"fail": MOST_HANGING if subject.symptom == "hang" else MOST_FAILING, "pass": MOST_PASSING}
    chosen: dict[Case, Label] = {inquiry.inputs.red: "fail"}
    for wanted, limit in limits.items():
        cases = [case for case, label in inquiry.labels.items() if label == wanted]
        # Later cases are further from the red test, and so more varied. But a twin's sweep comes early.
        taken = [*inquiry.near_misses[:MOST_NEAR]] if wanted == "pass" else []
        limit -= len(taken)
        taken += spread(cases, limit) if inquiry.tactics.has_twin else cases[-limit:]
        chosen.update({case: inquiry.labels[case] for case in taken})
    if inquiry.tactics.judges_other_tests:
        chosen.update(
            {
                Case(test): "fail"
                for test in spread([each for each in subject.group.tests if each != subject.test], MOST_RED)
            }
        )
    statements = [
        statement for candidate in candidates if (statement := sources.statement(candidate.location))
    ]
    for statement in statements:
        chosen.update(
            {
                Case(test): "pass"
                for test in subject.sample_of_green(
                    statement, max(FEWEST_GREEN, MOST_GREEN // len(statements)), habits.seconds
                )
            }
        )
    return chosen


def _open_studies(
    inquiry: Inquiry, candidates: Sequence[Candidate], vocabularies: Sequence[Vocabulary], budget: Budget
) -> list[Study]:
    """Observe the known runs at all these locations at once, and fit a first condition at each."""
    lab = inquiry.lab
    by_location = {candidate.location: candidate for candidate in candidates}
    studies = [Study(inquiry, by_location[each.location], each) for each in vocabularies]
    if not studies:
        return []
    with inquiry.logbook.step("observe"):
        jobs = [Job(case) for case in _known_runs(inquiry, candidates)]
        runs = lab.run(
            jobs,
            budget.share(OBSERVING_SHARE),
            lab.prepare([each.point for each in vocabularies], budget),
            "digest",
        )
        labels = inquiry.oracle.label(jobs, runs, budget)
    for study in studies:
        for job, run, label in zip(jobs, runs, labels, strict=True):
            study.record(job, run, label)
        study.classify(thorough=False)
    return studies


def _further_cases(inquiry: Inquiry, before: Mapping[Case, Label]) -> dict[Case, Label]:
    """Those labelled since, and every failing one: the odd one out shows a condition to be too narrow."""
    is_cheap = inquiry.subject.symptom != "hang"
    return {
        case: label
        for case, label in inquiry.labels.items()
        if (label == "fail" and is_cheap) or (case not in before and label != "irrelevant")
    }


def _green_tests(study: Study) -> dict[Case, Label]:
    """They are the inputs that people wrote, so a condition must meet as many as there is time for."""
    statement, seconds = study.statement, study.lab.habits.seconds
    tests = study.subject.sample_of_green(statement, MOST_GREEN_IN_ALL, seconds) if statement else []
    taken = sum(seconds.get(test, 0) for test in tests)
    count = int(len(tests) * GREEN_SECONDS / max(GREEN_SECONDS, taken))
    return dict.fromkeys(map(Case, spread(tests, count)), "pass")


def _varied(inquiry: Inquiry, candidates: Sequence[Candidate], count: int) -> list[Candidate]:
    """The best candidates, but only a few from one function."""
    taken: Counter[tuple[str, str]] = Counter()
    chosen = []
    for candidate in candidates:
        function = candidate.location.file, inquiry.sources.function_name(candidate.location)
        taken[function] += 1
        if taken[function] <= PER_FUNCTION:
            chosen.append(candidate)
    return chosen[:count]


def _standing(study: Study) -> float:
    if not study.refined:
        # Experiments mostly expose a condition's faults, so an untested one must be clearly better.
        return study.score + (UNTESTED_AT_A_CHANGE if study.tactics.has_twin else UNTESTED)
    return study.score + (0 if is_confirmed(study) else UNCONFIRMED) if is_worth_showing(study) else math.inf


def _refine(study: Study, initial: Mapping[Case, Label], share: float, budget: Budget) -> None:
    inquiry, (file, line, _) = study.inquiry, study.candidate.location
    time = budget.share(share)
    with inquiry.logbook.step("sample", f"Experimenting at {file}:{line}"):
        with contextlib.suppress(OutOfTime):
            study.refine(_further_cases(inquiry, initial) | _green_tests(study), time)
            widen(study, time)
        study.was_cut_short = not time.left and not study.challenge
    budget.check()


def _unfinished(studies: Sequence[Study]) -> Iterator[Study]:
    """Those that deserve the time that is left."""
    # Where no run gets past the crash, only written values can show whether any would.
    yield from (
        study for study in studies if study.candidate.last_visit_only and not study.refined and study.all_fail
    )
    promising = [
        each for each in studies if not each.refined and each.tactics.can_confirm and is_accurate(each)
    ]
    waiting = [study for study in studies if study.was_cut_short]
    waiting += sorted(promising, key=lambda each: each.score)[:MOST_LATE]
    for study in sorted(waiting, key=lambda each: each.score):
        if not any(map(is_confirmed, studies)):
            yield study


def _mark_ways_to_the_crash(inquiry: Inquiry, studies: Sequence[Study]) -> None:
    sources, sites = inquiry.sources, [each for each in studies if each.candidate.last_visit_only]
    is_survived = any(not bag.fails and not bag.synthetic for site in sites for bag in site.bags.values())
    for study in studies:
        study.precedes_a_dead_end = bool(sites) and not is_survived and not study.candidate.last_visit_only
    for site in (each for each in sites if each.all_fail):
        crash = sources.statement(site.candidate.location)
        # What leads to a check that fails is the question itself.
        if crash and not isinstance(crash.node, ast.Raise | ast.Assert):
            for study in studies:
                study.only_leads_there = (
                    sources.function_name(study.candidate.location) != crash.function.name
                )


def worth_showing(studies: Sequence[Study]) -> list[Study]:
    """Best first."""
    confirmed = [study for study in studies if is_confirmed(study)]
    tests = [set(study.condition.atoms) for study in confirmed if study.condition]

    def rank(study: Study) -> tuple[bool, bool, bool, bool, bool, float]:
        # Experiments elsewhere have shown that it needs a further test.
        lacks_a_test = bool(study.condition and any(set(study.condition.atoms) < each for each in tests))
        is_lead = all(study is not each for each in confirmed)
        is_made_up = is_lead or not (study.condition and is_authored(study.condition, study.vocabulary))
        errs = not is_lead and bool(study.condition and tally(study.condition, study.table(), False).wrong)
        return is_lead, not study.refined, lacks_a_test, is_made_up, errs, _standing(study)

    return sorted(filter(is_worth_showing, studies), key=rank)


def compare_locations(
    inquiry: Inquiry, candidates: Sequence[Candidate], hint_at: Callable[[Location], Hint], budget: Budget
) -> list[Study]:
    """A study for each location that was tried. When time runs out, they are as far as they got."""
    studies: list[Study] = []
    initial = dict(inquiry.labels)
    waiting = list(candidates)
    with contextlib.suppress(OutOfTime, Unanswered):
        # Away from the change, a wrong value's conditions only describe the inputs.
        is_at_a_change = inquiry.tactics.has_twin and not inquiry.subject.crashes
        for size in WAVES[:1] if is_at_a_change or inquiry.subject.symptom == "hang" else WAVES:
            wave = _varied(inquiry, waiting, size)
            waiting = [each for each in waiting if each not in wave]
            if not wave or any(study.refined and is_accurate(study) for study in studies):
                break
            with inquiry.logbook.step("features", f"Comparing {len(wave)} locations"):
                vocabularies = discover(
                    inquiry.lab,
                    inquiry.sources,
                    inquiry.options.show_values,
                    inquiry.subject,
                    inquiry.inputs.red,
                    dict.fromkeys(each.location for each in wave),
                    hint_at,
                    budget,
                )
            studies += _open_studies(inquiry, wave, vocabularies, budget)
            for _ in range(MOST_REFINED - 1 if size == WAVES[0] else MOST_REFINED):
                leader = min(studies, key=_standing, default=None)
                if not leader or leader.refined or not leader.condition:
                    break
                _refine(leader, initial, FIRST_SHARE, budget)
        for study in _unfinished(studies):
            _refine(study, initial, 1, budget)
    _mark_ways_to_the_crash(inquiry, studies)
    return studies
