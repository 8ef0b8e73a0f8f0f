"""Answers a bug report: makes its test, explains the failure, or looks at the version that it names."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from whyred.bot.issue import claims
from whyred.bot.issue.made import Made, Remark
from whyred.bot.issue.making import Maker
from whyred.bot.issue.rehearsal import Rehearsal
from whyred.bot.issue.reproducer import Reproducer
from whyred.bot.issue.wrapping import TEST_NAME
from whyred.bot.render import Links
from whyred.bot.render.comment import built_in
from whyred.engine import Explanation, Failure, Launcher, Options, Report, WhyredError, explain
from whyred.engine.history.fixes import Release, at_release
from whyred.engine.project.repository import head_commit

FILE = "test_whyred_reproducer.py"


@dataclass(frozen=True)
class Answer:
    found: Reproducer
    made: Made
    report: Report
    release: Release | None = None
    """How the test went at the version that the report names, if today it does not fail as reported."""

    @property
    def status(self) -> str:
        """For an answer with no failure in it."""
        return "not-reproduced" if self.made.test_module else "no-reproducer"

    @property
    def other_error(self) -> str | None:
        """What it fails with, if the report shows another error."""
        errors = [failure.error.rpartition(".")[2] for failure in self.report.failures]
        reported, is_checked = (
            self.found.reported_errors,
            self.made.lacking or any(each.kind == "raises" for each in self.made.assumed),
        )
        return (
            errors[0] if errors and reported and not is_checked and not set(errors) & set(reported) else None
        )

    def around(self, links: Links | None, is_plain: bool = False) -> tuple[str, str]:
        """What to put before and after the report: Markdown, or plain text for a terminal."""
        commit = self.release and self.release.mended_by
        facts = {
            "answer": self,
            "path": FILE,
            "is_plain": is_plain,
            "commit_url": links.of_commit(commit.id) if links and commit else "",
        }
        before, after = (
            built_in("issue.md.j2").render(part=part, **facts).strip() for part in ("before", "after")
        )
        return before and f"{before}\n", after and f"{after}\n"


def answer(
    found: Reproducer, options: Options, launcher: Launcher, progress: Callable[[str], None]
) -> Answer:
    progress("Making a test of the report")
    rehearsal = Rehearsal(launcher, options.root, options.allow, found.account.session.arguments)
    made = Maker(found.account, rehearsal).make()
    if not (source := made.test_module):
        return Answer(found, made, Report(commit=head_commit(options.root)))
    if made.lacking:
        # Any edit gives another result, and so does many an older commit.
        was_right = claims.tells_of_a_regression(found.account.text)
        options = replace(options, without=options.without | {"rescue"}, bisect=options.bisect and was_right)
    # Naming a file stops pytest from finding the project's tests, and the green ones are evidence.
    suite = tuple(folder for folder in ("tests", "test") if (options.root / folder).is_dir())
    options = replace(
        options,
        pytest_args=(*(options.pytest_args or suite), FILE),
        red_tests=(FILE,),
        extra_files=((FILE, source),),
    )
    report = explain(options, launcher, progress)
    if broken := _in_its_way(report):
        options = replace(options, pytest_args=("--noconftest", FILE))
        made = replace(made, assumed=(Remark("alone", broken), *made.assumed))
        report = explain(options, launcher, progress)
    report = replace(_about_reproducer(report), reproducer=source)
    result = Answer(found, made, report)
    if report.failures and result.other_error is None:
        return result
    progress("Trying the version that the report names")
    test = f"{FILE}::{TEST_NAME}" if f"def {TEST_NAME}(" in source else FILE
    return replace(result, release=at_release(options, launcher, test, found.account.versions))


def _in_its_way(report: Report) -> str:
    """The error with which the project's own tests kept pytest from reaching the reproducer."""
    if any(FILE in test for each in report.failures for test in each.tests):
        return ""
    return next((f"{each.error}: {each.message}" for each in report.failures), "")


def _in_repository(explanations: tuple[Explanation, ...]) -> tuple[Explanation, ...]:
    return tuple(each for each in explanations if each.file != FILE)


def _about_reproducer(report: Report) -> Report:
    """Keep only the reproducer's failures, and no place in a file to which no link can lead."""

    def in_repository(failure: Failure) -> Failure:
        explanations, always = _in_repository(failure.explanations), failure.unconditional
        return replace(
            failure,
            tests=tuple(sorted(failure.tests, key=lambda test: FILE not in test)),
            status="unexplained" if failure.status == "explained" and not explanations else failure.status,
            explanations=explanations,
            leads=_in_repository(failure.leads),
            suspects=tuple(each for each in failure.suspects if each.file != FILE),
            site=None if failure.site and failure.site.file == FILE else failure.site,
            unconditional=None if always and always.place.file == FILE else always,
        )

    own = [each for each in report.failures if any(FILE in test for test in each.tests)]
    if all(each.diagnosis and each.diagnosis.kind == "not-found" for each in own):
        raise WhyredError(
            "The reproducer was not run: pytest did not collect it, or the time ran out first.",
            "Check that no -k or -m option leaves it out, or raise time-budget.",
        )
    failing = (each for each in own if each.status != "not-reproduced")
    return replace(report, failures=tuple(map(in_repository, failing)))
