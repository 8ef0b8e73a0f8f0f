"""A whole run: reproduce, find the culprits, group, and explain each group within the time budget."""

import contextlib
import functools
import importlib
import threading
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.cure.causes import Cause, Causes, Inquest
from whyred.engine.cure.describe import first_news
from whyred.engine.cure.tries import Tries
from whyred.engine.errors import WhyredError
from whyred.engine.failures import MOST_NAMED, Investigation, noting_own_faults
from whyred.engine.history.commits import line_of_commits, undone_today
from whyred.engine.history.timeline import Timeline
from whyred.engine.lab.client import Probe
from whyred.engine.lab.experiments import Lab
from whyred.engine.lab.outside import allowed_in
from whyred.engine.lab.workshop import Workshop
from whyred.engine.launcher import Launcher
from whyred.engine.logbook import Logbook
from whyred.engine.options import Options
from whyred.engine.probe.protocol import Collection
from whyred.engine.project import repository
from whyred.engine.project.changes import Changes
from whyred.engine.project.diff import Diff, read_diff
from whyred.engine.project.newer_syntax import as_written
from whyred.engine.project.source import Sources
from whyred.engine.report import Commit, Failure, Report, Timing, importance
from whyred.engine.reproduce.grouping import red_spectra
from whyred.engine.reproduce.spectra import Spectra, green_spectra
from whyred.engine.reproduce.survey import Survey, reproduce
from whyred.engine.reproduce.triage import Triage, forks_are_faithful
from whyred.engine.runs import Line
from whyred.engine.session import Session
from whyred.engine.start import Start
from whyred.engine.strings import map_strings

# The culprit is the answer that matters most, so its search may take most of the time.
CULPRIT_SHARE = 0.75
# What would be left is too little for any experiment.
CULPRIT_SHARE_IF_SLOW = 0.95
# Most failures have no green past, and then the time is better spent on a condition.
BISECTING_SHARE = 0.3
# More than is kept back from the search for writing up.
WELL_WITHIN = 0.15


class Seen(NamedTuple):
    """What the tests show as they are."""

    survey: Survey
    spectra: Spectra
    triage: Triage


def run(options: Options, start: Start) -> Report:
    budget, logbook, base, launcher, probe = start
    with contextlib.ExitStack() as resources:
        background = resources.enter_context(ThreadPoolExecutor())
        # Here already, so that all probes remove their copies side by side.
        resources.callback(probe.close)
        with logbook.step("collect"):
            _import_meanwhile(resources)
            diff = read_diff(base) if base else Diff([], [], [])
            collected = probe.collected(budget)
        session = _open_session(options, launcher, probe, collected, diff, logbook, background)
        lab, sources = session.lab, session.sources
        open_tries = functools.cache(functools.partial(_open_tries, session, resources))
        # They start up while the tests run.
        tries = open_tries() if diff.hunks else None
        with logbook.step("reproduce", f"Running {len(options.red_tests or collected['tests'])} tests"):
            survey = reproduce(lab, logbook, collected, options.red_tests, budget)
            if lab.fresh and survey.red and not collected["sockets"]:
                lab.fresh = not forks_are_faithful(lab, survey, budget.share(0.2))
            spectra = _spectra(session, survey, budget)
        triage = Triage(lab, sources, logbook, survey, reseed=not collected["seeded"])
        seen, is_red = Seen(survey, spectra, triage), survey.red or survey.broken
        causes = _find_causes(session, seen, tries, budget) if tries and is_red else Causes()
        broken_by: dict[str, Commit] = {}
        if options.bisect and survey.red and _is_older(survey.red[0], causes, base) and _has_a_past(options):
            session, found, broken_by = _by_bisecting(session, seen, open_tries, budget)
            causes = replace(causes, found=found)
        # Measured by now, so that no one cause pays for it out of its share of the time.
        green = {*survey.green, *spectra.green}
        failures = Investigation(session, survey, spectra, triage, causes, open_tries).failures(budget)
    failures = [_with_commit(each, broken_by.get(each.tests[0])) for each in failures]
    named = {each for failure in failures for each in session.outside.forbids(failure.tests[0])}
    report = Report(
        tuple(sorted(failures, key=importance)),
        commit=repository.head_commit(options.root),
        base=base.commit if base else None,
        directory=repository.directory(options.root),
        pytest_args=options.pytest_args,
        assertions=tuple(f"{each.file}:{each.line}:{each.expression}" for each in options.assertions),
        seed=options.seed,
        shard=options.shard,
        green_tests=len(green),
        budget_hit=budget.was_hit,
        budget_left=budget.was_hit and budget.left > WELL_WITHIN * options.time_budget,
        notes=tuple(logbook.notes),
        timings=tuple(Timing(step, round(seconds, 3)) for step, seconds in logbook.seconds.items()),
        rootdir=sources.rootdir,
        held_back=tuple(sorted(session.outside.kept_from - named))[:MOST_NAMED],
    )
    return map_strings(report, lambda _, text: as_written(text).replace(f"{collected['copy']}/", "/"))


def _import_meanwhile(resources: contextlib.ExitStack) -> None:
    """Load numpy and Hypothesis while pytest starts."""

    def load() -> None:
        # An error comes up again at the real import, where it can be reported.
        with contextlib.suppress(Exception):
            importlib.import_module("whyred.engine.method")

    thread = threading.Thread(target=load, daemon=True)
    thread.start()
    resources.callback(thread.join)


def _open_session(
    options: Options,
    launcher: Launcher,
    probe: Probe,
    collected: Collection,
    diff: Diff,
    logbook: Logbook,
    background: Executor,
) -> Session:
    if not collected["tests"] and not collected["collection_errors"]:
        raise WhyredError(
            "pytest collected no tests.",
            "Run whyred in the project's root, and check the pytest arguments after `--`.",
        )
    sources = Sources(probe.questions(), "" if collected["rootdir"] == "." else str(collected["rootdir"]))
    lab = Lab(
        probe, collected["cores"] or 1, options.hang_limit, fresh=collected["threads"] or collected["sockets"]
    )
    lab.outside.allowed = allowed_in(launcher, options.allow)
    lab.outside.note_import(collected)
    changes = _changes(diff, lab, sources)
    workshop = Workshop(launcher, options, lab.outside, str(collected["scratch"]), background)
    return Session(options, workshop, lab, changes, logbook)


def _open_tries(session: Session, resources: contextlib.ExitStack) -> Tries:
    tries = Tries(session.workshop, session.logbook.seconds["collect"], session.lab.cores)
    return resources.enter_context(contextlib.closing(tries))


def _spectra(session: Session, survey: Survey, budget: Budget) -> Spectra:
    red = red_spectra(session.lab, survey, budget)

    def measure_green() -> dict[str, frozenset[Line]]:
        with session.logbook.step("reproduce"):
            return green_spectra(session.lab, session.sources, survey, red.values(), budget.share(0.25))

    return Spectra(red, measure_green)


def _is_older(test: str, causes: Causes, base: repository.Base | None) -> bool:
    """Whether only the history can tell what broke it. The change under review comes first."""
    return not base or (not causes.found and causes.history.get(test) == "already-red")


def _has_a_past(options: Options) -> bool:
    return bool(options.remote) or len(line_of_commits(options.root, 2)) > 1


def _by_bisecting(
    session: Session, seen: Seen, tries: Callable[[], Tries], budget: Budget
) -> tuple[Session, list[Cause], dict[str, Commit]]:
    """With the commit that broke the first red test for a diff, where undoing it today cures that test."""
    survey, triage = seen.survey, seen.triage
    test, share = survey.red[0], budget.share(BISECTING_SHARE)
    commit = None
    with contextlib.suppress(OutOfTime, WhyredError), noting_own_faults(session.logbook, "the history"):
        if not session.outside.forbids(test) and not triage.verdict(test, share):
            with session.logbook.step("bisect", f"Looking for a commit at which {test} passed"):
                timeline = Timeline(session.options, tries(), test, session.lab.hang_limit, share)
                commit = timeline.breaking_commit(survey.runs[test])
    if not commit:
        return session, [], {}
    undoing = replace(
        session, changes=_changes(undone_today(session.options.root, commit.id), session.lab, session.sources)
    )
    found = _find_causes(undoing, seen, tries(), budget).found if undoing.changes.hunks else []
    broken = dict.fromkeys([test, *(each for cause in found for each in cause.tests)], commit)
    return undoing if found else session, found, broken


def _with_commit(failure: Failure, commit: Commit | None) -> Failure:
    culprits = tuple(replace(each, kind="commit") for each in failure.culprits)
    return replace(failure, culprits=culprits, broken_by=commit) if commit else failure


def _changes(diff: Diff, lab: Lab, sources: Sources) -> Changes:
    test_files = lab.questions.layout([file.name for file in diff.files])["tests"] if diff.files else ()
    return Changes(diff, sources, frozenset(test_files))


def _find_causes(session: Session, seen: Seen, tries: Tries, budget: Budget) -> Causes:
    survey, needs = seen.survey, seen.triage.needed_before
    red = {**survey.broken, **{test: survey.runs[test] for test in survey.red}}
    red = {test: run for test, run in red.items() if not session.outside.forbids(test)}
    inquest = Inquest(session.lab, session.changes, session.logbook, tries, red, seen.spectra, needs)
    step = session.logbook.step(
        "culprits", f"Looking for the culprit among {len(session.changes.hunks)} changes"
    )
    with step, noting_own_faults(session.logbook, "the changes"):
        try:
            share = CULPRIT_SHARE_IF_SLOW if all(map(inquest.is_slow, red)) else CULPRIT_SHARE
            for cause in inquest.hold(budget.share(share)):
                session.logbook.announce(first_news(cause, red[cause.tests[0]].error, session.changes))
        except WhyredError as error:
            # The checkout's own tests do run, so there is still something to report.
            session.logbook.note(
                f"The changes could not be undone in a copy of the checkout. {error.cause[-300:]}"
            )
    return inquest.causes
