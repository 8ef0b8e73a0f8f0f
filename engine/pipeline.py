"""A whole run: reproduce, group, and explain each group within the time budget."""

import contextlib
import importlib
import itertools
import threading
import traceback
from collections.abc import Callable, Iterator
from dataclasses import replace

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.errors import WhyredError
from whyred.engine.lab.client import Message, Probe
from whyred.engine.lab.experiments import Lab
from whyred.engine.lab.local import LocalLauncher
from whyred.engine.launcher import Launcher
from whyred.engine.options import Options
from whyred.engine.project import repository
from whyred.engine.project.changes import Changes
from whyred.engine.project.source import Sources
from whyred.engine.report import Diagnosis, Effort, Failure, Report, Timing
from whyred.engine.reproduce.grouping import Group, group_red_tests, signature
from whyred.engine.reproduce.intent import behaviour_changed
from whyred.engine.reproduce.sharing import tests_sharing
from whyred.engine.reproduce.subject import examine
from whyred.engine.reproduce.survey import Survey, hang_limit, reproduce
from whyred.engine.reproduce.triage import describe, environment_fault, forks_are_faithful, triage
from whyred.engine.runs import Run, read_error
from whyred.engine.session import Session, Stopwatch

# Kept back from each failure's time, to write up the best result so far.
SEARCH_SHARE = 0.9
MOST_CAUSES_PER_GROUP = 4


def run(options: Options, launcher: Launcher | None, progress: Callable[[str], None] | None) -> Report:
    budget, stopwatch = Budget.of(options.time_budget), Stopwatch(progress)
    launcher = launcher or LocalLauncher(options.root, options.python)
    base = repository.Base.find(options.root, options.base) if options.base else None
    with contextlib.ExitStack() as resources:
        with stopwatch.step("collect", "Collecting tests"):
            probe = Probe(launcher, options)
            resources.callback(probe.close)
            _import_meanwhile(resources)
            collected = probe.collected(budget)
        sources = Sources(probe)
        lab = Lab(probe, collected["cores"] or 1, fresh=collected["threads"] or collected["sockets"])
        session = Session(options, launcher, lab, sources, base, Changes(base, sources), stopwatch, resources)
        with stopwatch.step("reproduce", f"Running {len(options.red_tests or collected['tests'])} tests"):
            _require_tests(collected)
            survey = reproduce(session, collected["tests"], budget)
            if lab.fresh and survey.red and not collected["sockets"]:
                lab.fresh = not forks_are_faithful(session, survey, budget.share(0.2))
            groups = group_red_tests(session, survey, budget) if survey.red else []
        failures = list(_unrunnable(session, survey, collected)) if options.shard[0] == 1 else []
        ours = groups[options.shard[0] - 1 :: options.shard[1]]
        for done, group in enumerate(ours):
            # Earlier groups are larger and get more, and what one leaves goes to the next.
            failures += _explain_group(
                session,
                survey,
                group,
                not collected["seeded"],
                budget.share(min(1, 1.5 / (len(ours) - done))),
            )
    return Report(
        tuple(sorted(failures, key=lambda failure: (-len(failure.tests), failure.tests[0]))),
        commit=repository.head_commit(options.root),
        base=base.commit if base else None,
        directory=repository.directory(options.root),
        pytest_args=options.pytest_args,
        assertions=tuple(f"{each.file}:{each.line}:{each.expression}" for each in options.assertions),
        seed=options.seed,
        shard=options.shard,
        green_tests=len({*survey.green, *(groups[0].green if groups else ())}),
        budget_hit=budget.was_hit,
        notes=tuple(session.notes),
        timings=tuple(Timing(step, round(seconds, 3)) for step, seconds in stopwatch.seconds.items()),
    )


def _import_meanwhile(resources: contextlib.ExitStack) -> None:
    """Load numpy and Hypothesis while pytest starts."""

    def load() -> None:
        # An error comes up again at the real import, where it can be reported.
        with contextlib.suppress(Exception):
            importlib.import_module("whyred.engine.method")

    thread = threading.Thread(target=load, daemon=True)
    thread.start()
    resources.callback(thread.join)


def _require_tests(collected: Message) -> None:
    if not collected["tests"] and not collected["collection_errors"]:
        raise WhyredError(
            "pytest collected no tests.",
            "Run whyred in the project's root, and check the pytest arguments after `--`.",
        )


def _unrunnable(session: Session, survey: Survey, collected: Message) -> Iterator[Failure]:
    """Modules that could not be collected, and tests that were said to be red and are not."""
    broken: dict[tuple[str, str], list[Message]] = {}
    for message in collected["collection_errors"]:
        broken.setdefault((message["type"], message["message"]), []).append(message)
    for messages in broken.values():
        error = read_error(messages[0])
        failure = describe(session, tuple(message["test"] for message in messages), Run("fail", error))
        yield replace(failure, status="environment", symptom="exception", diagnosis=environment_fault(error))
    red = set(survey.red)
    if green := tuple(test for test in survey.said_red if test in survey.runs and test not in red):
        yield Failure(green, "not-reproduced", diagnosis=Diagnosis("not-reproduced", runs=2))
    if survey.not_found and not broken:
        yield Failure(tuple(survey.not_found), "not-reproduced", diagnosis=Diagnosis("not-found"))


def _explain_group(
    session: Session, survey: Survey, group: Group, reseed: bool, budget: Budget
) -> Iterator[Failure]:
    """Explain the group's first test; then, in turn, the tests that turn out to have another cause."""
    unexplained: Failure | None = None
    for attempt in itertools.count(1):
        failure = describe(session, group.tests, survey.runs[group.tests[0]])
        if attempt <= MOST_CAUSES_PER_GROUP:
            failure = _attempt(session, survey, group, failure, reseed, budget)
        siblings = _siblings(group.tests)
        is_blank = failure.status == "unexplained" and not failure.diagnosis
        if is_blank and unexplained:
            unexplained = replace(unexplained, tests=unexplained.tests + failure.tests)
        elif is_blank:
            # Another test function gets a turn: this one may be red for a reason of its own.
            failure = unexplained = replace(failure, tests=siblings)
        else:
            yield failure
        done = set(failure.tests)
        group = replace(group, tests=tuple(test for test in group.tests if test not in done))
        if not group.tests:
            break
    if unexplained:
        yield unexplained


def _siblings(tests: tuple[str, ...]) -> tuple[str, ...]:
    """The first test, and the other parameter sets of its function."""
    return tuple(each for each in tests if each.partition("[")[0] == tests[0].partition("[")[0])


def _attempt(
    session: Session, survey: Survey, group: Group, failure: Failure, reseed: bool, budget: Budget
) -> Failure:
    try:
        return _explain_first(session, survey, group, failure, reseed, budget)
    except OutOfTime:
        return replace(failure, diagnosis=Diagnosis("out-of-time"))
    except WhyredError:
        raise
    except Exception as error:
        # A fault of ours with one failure must not cost the explanations of the others.
        place = traceback.extract_tb(error.__traceback__)[-1]
        session.note(
            f"whyred itself failed on {group.tests[0]}: {error!r} in {place.name}, line {place.lineno}."
        )
        return failure


def _note_stale_install(session: Session) -> None:
    stale = session.lab.probe.ask({"do": "layout"}, Budget.of(1))["stale"]
    if stale:
        session.note(
            f"The tests import an installed copy of {stale[0]} that differs from the checkout. "
            "Install the project again."
        )


def _explain_first(
    session: Session, survey: Survey, group: Group, failure: Failure, reseed: bool, budget: Budget
) -> Failure:
    from whyred.engine.method import explain_subject

    test = group.tests[0]
    run = survey.runs[test]
    with session.stopwatch.step("reproduce", f"Checking {test}"):
        verdict = triage(session, survey, test, reseed, budget.share(0.5))
    if verdict:
        status, diagnosis = verdict
        # Wrong values are grouped by a guess, so what is true of one test may not be of the others.
        alone = signature(run) is None and diagnosis.kind != "unexpected-pass"
        return replace(
            failure,
            tests=_siblings(group.tests) if alone else group.tests,
            status=status,
            diagnosis=diagnosis,
        )
    if not run.error:
        return failure
    before = session.lab.experiments
    with session.stopwatch.step("slice"):
        subject = examine(session, group, test, run, run.error, budget.share(0.4))
    if not subject.steps:
        budget.check()
        session.note(f"{test} runs none of the project's functions, so there is no line to explain it at.")
        _note_stale_install(session)
        return failure
    search = budget.share(SEARCH_SHARE)
    result = explain_subject(session, subject, search, budget)
    explanations, tests = tuple(result.explanations), group.tests
    with contextlib.suppress(OutOfTime):
        tests = tests_sharing(session, subject, explanations[0], budget) if explanations else tests
    if subject.symptom == "hang" and test not in survey.said_red and run.seconds >= hang_limit(session):
        session.note(
            f"{test} was stopped after {run.seconds:.0f} s. If it is only slow, raise the time budget."
        )
        explanations = tuple(replace(each, evidence="observed") for each in explanations)
    diagnosis_ = Diagnosis("behaviour-changed") if behaviour_changed(session, subject) else None
    return replace(
        failure,
        tests=tests,
        status="explained" if explanations else "unexplained",
        explanations=explanations,
        suspects=result.suspects,
        oracle=result.oracle,
        diagnosis=diagnosis_
        or (Diagnosis("out-of-time") if not explanations and search.is_spent() else None),
        smallest_test=result.smallest_test,
        effort=Effort(result.generated, result.locations, session.lab.experiments - before),
    )
