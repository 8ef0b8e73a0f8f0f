"""A whole run: reproduce, find the culprits, group, and explain each group within the time budget."""

import contextlib
import functools
import importlib
import threading
from collections.abc import Callable

from whyred.engine.budget import Budget
from whyred.engine.cure.causes import Causes, Inquest
from whyred.engine.cure.tries import MOST_AT_ONCE, Tries
from whyred.engine.errors import WhyredError
from whyred.engine.failures import MOST_NAMED, Investigation, noting_own_faults
from whyred.engine.lab.client import Message, Probe
from whyred.engine.lab.experiments import Lab
from whyred.engine.lab.local import LocalLauncher
from whyred.engine.lab.outside import KINDS
from whyred.engine.launcher import Enclosure, Launcher
from whyred.engine.localize.spectra import Spectra
from whyred.engine.options import Options
from whyred.engine.project import repository
from whyred.engine.project.changes import Changes
from whyred.engine.project.diff import Diff, read_diff
from whyred.engine.project.newer_syntax import as_written
from whyred.engine.project.source import Sources
from whyred.engine.report import OutsideKind, Report, Timing, importance
from whyred.engine.reproduce.grouping import measure_spectra
from whyred.engine.reproduce.survey import Survey, reproduce
from whyred.engine.reproduce.triage import Triage, forks_are_faithful
from whyred.engine.session import Session, Stopwatch
from whyred.engine.strings import map_strings

# The culprit is the answer that matters most, so its search may take most of the time.
CULPRIT_SHARE = 0.75
# More than is kept back from the search for writing up.
WELL_WITHIN = 0.15


def run(options: Options, launcher: Launcher | None, progress: Callable[[str], None] | None) -> Report:
    budget, stopwatch = Budget.of(options.time_budget), Stopwatch(progress)
    base = repository.Base.find(options.root, options.base) if options.base else None
    with contextlib.ExitStack() as resources:
        launcher = launcher or resources.enter_context(
            contextlib.closing(LocalLauncher(options.root, options.python))
        )
        with stopwatch.step("collect", "Collecting tests"):
            probe = resources.enter_context(contextlib.closing(Probe(launcher, options)))
            _import_meanwhile(resources)
            diff = read_diff(base) if base else Diff([], [], [])
            collected = probe.collected(budget)
        session = _open_session(options, launcher, probe, collected, diff, stopwatch, resources)
        with stopwatch.step("reproduce", f"Running {len(options.red_tests or collected['tests'])} tests"):
            survey = reproduce(session, collected, budget)
            if session.lab.fresh and survey.red and not collected["sockets"]:
                session.lab.fresh = not forks_are_faithful(session, survey, budget.share(0.2))
            open_tries = functools.cache(functools.partial(_open_tries, session))
            tries = open_tries() if diff.hunks and (survey.red or survey.broken) else None
            spectra = measure_spectra(session, survey, budget)
        triage = Triage(session, survey, reseed=not collected["seeded"])
        causes = _find_causes(session, survey, spectra, triage, tries, budget) if tries else Causes()
        failures = Investigation(session, survey, spectra, triage, causes, open_tries).failures(budget)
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
        green_tests=len({*survey.green, *spectra.green}),
        budget_hit=budget.was_hit,
        budget_left=budget.was_hit and budget.left > WELL_WITHIN * options.time_budget,
        notes=tuple(session.notes),
        timings=tuple(Timing(step, round(seconds, 3)) for step, seconds in stopwatch.seconds.items()),
        rootdir=session.rootdir,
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
    collected: Message,
    diff: Diff,
    stopwatch: Stopwatch,
    resources: contextlib.ExitStack,
) -> Session:
    if not collected["tests"] and not collected["collection_errors"]:
        raise WhyredError(
            "pytest collected no tests.",
            "Run whyred in the project's root, and check the pytest arguments after `--`.",
        )
    sources = Sources(probe)
    lab = Lab(probe, collected["cores"] or 1, fresh=collected["threads"] or collected["sockets"])
    lab.habits.outside.allowed = _allowed(options, launcher)
    lab.habits.outside.note_import(collected)
    test_files = lab.layout([file.name for file in diff.files])["tests"] if diff.files else ()
    changes = Changes(diff, sources, frozenset(test_files))
    rootdir = "" if collected["rootdir"] == "." else str(collected["rootdir"])
    return Session(options, launcher, lab, sources, changes, stopwatch, resources, rootdir)


def _open_tries(session: Session) -> Tries:
    tries = Tries(session.launcher, session.options, session.outside, session.stopwatch.seconds["collect"])
    tries.width = min(session.lab.cores, MOST_AT_ONCE)
    return session.resources.enter_context(contextlib.closing(tries))


def _allowed(options: Options, launcher: Launcher) -> frozenset[OutsideKind]:
    """What lies in a sandbox is thrown away with it."""
    if not isinstance(launcher, Enclosure):
        return options.allow
    return options.allow | {"files"} if launcher.has_network else KINDS


def _find_causes(
    session: Session, survey: Survey, spectra: Spectra, triage: Triage, tries: Tries, budget: Budget
) -> Causes:
    red = {**survey.broken, **{test: survey.runs[test] for test in survey.red}}
    red = {test: run for test, run in red.items() if not session.outside.forbids(test)}
    inquest = Inquest(session, tries, red, spectra, triage.needed_before)
    step = session.stopwatch.step(
        "culprits", f"Looking for the culprit among {len(session.changes.diff.hunks)} changes"
    )
    with step, noting_own_faults(session, "the changes"):
        try:
            inquest.hold(budget.share(CULPRIT_SHARE))
        except WhyredError as error:
            # The checkout's own tests do run, so there is still something to report.
            session.note(f"The changes could not be undone in a copy of the checkout. {error.cause[-300:]}")
    return inquest.causes
