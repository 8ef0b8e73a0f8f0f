"""Keeps of a report only the failures that CI had too. The sandbox's own say nothing of the project."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from whyred.bot.ci.job import FailedJob, Traceback
from whyred.bot.ci.log_tracebacks import heading_of
from whyred.engine.report import Diagnosis, Failure, Report, Setting
from whyred.engine.reproduce.survey import match_tests

_OF_SOMETHING_MISSING = ("ModuleNotFoundError", "ImportError", "FileNotFoundError", "FixtureLookupError")
_SYSTEMS = {"windows": "Windows", "macos": "macOS"}


@dataclass(frozen=True)
class Differences:
    """In what the sandbox is known to differ from CI."""

    python: bool = False
    services: bool = False


def as_in_ci(
    report: Report, job: FailedJob, also_red: Sequence[str], differences: Differences | None
) -> Report:
    """`also_red` are the red tests of the run's other jobs. Without a sandbox there are no `differences`."""
    ran = [test for failure in report.failures for test in failure.tests]
    own, unseen = match_tests(job.red_tests, ran)
    red = {*own, *match_tests(also_red, ran)[0]}
    alike, unlike = [], []
    for failure in report.failures:
        tests = tuple(test for test in failure.tests if test in red or _may_have_failed(test, failure, job))
        if tests and _fails_alike(failure, job, differences is not None):
            alike.append(replace(failure, tests=tests))
        elif tests and (set(tests) & set(own) or not red):
            unlike.append(replace(failure, tests=tests))
    # A test whose file could not be loaded here has no result of its own.
    broken = [each for each in report.failures if "::" not in each.tests[0] and not set(each.tests) & red]
    if unseen and broken:
        holding = [each for each in broken if unseen[0].startswith(each.tests)]
        unlike.append(replace((holding or broken)[0], tests=tuple(unseen)))
    notes = [f"CI ran on {_SYSTEMS[job.system]}, and whyred on Linux."] if job.system in _SYSTEMS else []
    if alike:
        dropped = tuple(set(ran).difference(*(each.tests for each in alike)))
        still_true = (note for note in report.notes if not note.startswith(dropped))
        left_out = sum(len(each.tests) for each in unlike)
        notes += [f"Of CI's red tests, {left_out} did not fail in the same way here."] if left_out else []
        return replace(report, failures=tuple(alike), notes=(*still_true, *notes))
    if not unlike and (job.uncollected or job.has_unnamed_failure or job.was_cut_off):
        absent = Failure(
            job.uncollected or ("pytest",), "not-reproduced", diagnosis=Diagnosis("not-reproduced")
        )
        unlike.append(absent)
    told = tuple(_not_reproduced(each, job, differences) for each in unlike[:1])
    # The other notes are about a failure that is not shown.
    return (
        replace(report, failures=told, notes=tuple(notes), held_back=())
        if told
        else replace(report, failures=())
    )


def _may_have_failed(test: str, failure: Failure, job: FailedJob) -> bool:
    """For a test that the log does not name."""
    if job.was_cut_off and failure.symptom == "hang":
        return True
    if job.uncollected:
        return "::" not in test and any(_same_file(test, each) for each in job.uncollected)
    return job.has_unnamed_failure


def _same_file(first: str, second: str) -> bool:
    return f"/{first}".endswith(f"/{second}") or f"/{second}".endswith(f"/{first}")


def _traceback(failure: Failure, job: FailedJob) -> Traceback:
    return job.tracebacks.get(heading_of(failure.tests[0]), Traceback())


def _fails_alike(failure: Failure, job: FailedJob, is_sandboxed: bool) -> bool:
    """What the log does not show is taken to agree, unless it is what a sandbox may lack."""
    shown, site = _traceback(failure, job), failure.site
    is_lacking = failure.diagnosis and failure.diagnosis.kind in ("import-error", "missing-service")
    if failure.status == "not-reproduced" or (is_sandboxed and is_lacking and not shown.errors):
        return False
    if failure.was_caught or failure.symptom == "hang" or not failure.error:
        return True
    if shown.errors and failure.error.rpartition(".")[2] not in shown.errors:
        return False
    if not site or not shown.lines:
        return True
    # An installed copy has another path, and the merge may have been made again with lines moved.
    name = site.file.rpartition("/")[2]
    lines = {line for file, line in shown.lines if file.rpartition("/")[2] == name}
    return site.line in lines or bool(lines and site.function.rpartition(".")[2] in {"", *shown.functions})


def _not_reproduced(failure: Failure, job: FailedJob, differences: Differences | None) -> Failure:
    setting = _setting(failure, differences) if differences else None
    if failure.status == "not-reproduced" and failure.diagnosis:
        return replace(failure, diagnosis=replace(failure.diagnosis, setting=setting))
    in_ci = "".join(_traceback(failure, job).errors[-1:])
    return Failure(
        failure.tests,
        "not-reproduced",
        error=failure.error,
        message=failure.message,
        diagnosis=Diagnosis("fails-otherwise", in_ci, setting=setting),
    )


def _setting(failure: Failure, differences: Differences) -> Setting:
    diagnosis = failure.diagnosis or Diagnosis("fails-otherwise")
    if differences.python:
        return "python-version"
    if diagnosis.kind == "not-found":
        return "pytest-args"
    if diagnosis.subject == "skipped" or failure.error in _OF_SOMETHING_MISSING:
        return "install"
    return "network" if diagnosis.kind == "missing-service" or differences.services else "env"
