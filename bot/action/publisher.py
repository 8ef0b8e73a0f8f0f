"""Show a result where people will read it: in the comment and in the step summary."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from whyred.bot import render, report_file
from whyred.bot.action import notices
from whyred.bot.action.inputs import Misconfigured
from whyred.bot.github.comment import Comments, Thread
from whyred.bot.github.console import Console
from whyred.bot.github.context import Context
from whyred.bot.github.retry import GitHubError
from whyred.bot.redact import redact_text
from whyred.engine.errors import WhyredError
from whyred.engine.report import Report

# GitHub takes 65,536 characters. The rest is room for the marker.
_COMMENT_BYTES = 62_000


@dataclass(frozen=True)
class Publisher:
    """Each method returns the comment's URL, or "" if no comment was written."""

    context: Context
    environ: Mapping[str, str]
    console: Console
    comments: Comments
    comment_id: str
    template: str | None = None

    def report(self, thread: Thread | None, report: Report, before: str = "", after: str = "") -> str:
        """The report has been redacted already. `before` and `after` are notices to put around it."""
        commit = report.commit or self.context.commit
        if not report.failures:
            # With a shard missing or the time up, finding nothing red does not show that all is green.
            if report.budget_hit or report.shard != (1, 1):
                self.console.add_summary(render.summary(report, None))
                return ""
            return self.resolve(thread, commit)
        links = self._links(commit, thread) if commit else None
        self.console.add_summary(_joined(before, render.summary(report, links), after))
        room = _COMMENT_BYTES - len((before + after).encode())
        try:
            text = render.markdown(report, links, template=self.template, limit=room)
        except WhyredError as error:
            raise Misconfigured(error.cause, error.remedy) from None
        return self._write(thread, self.comment_id, "red", _joined(before, text, after))

    def _links(self, commit: str, thread: Thread | None) -> render.Links:
        links = render.Links(self.context.server_url, self.context.repository, commit)
        if thread and thread.head not in ("", commit):
            with suppress(GitHubError):
                if (merged := self.comments.client.changed_files(thread.head, commit)) is not None:
                    return replace(links, head=thread.head, merged_files=merged)
        return links

    def cannot_run(self, thread: Thread | None, error: WhyredError) -> str:
        """It stands for the build, so that a green one resolves it."""
        text = redact_text(notices.cannot_run(error), self.environ)
        self.console.add_summary(text)
        return self._write(thread, self.comment_id, "red", text)

    def resolve(self, thread: Thread | None, commit: str) -> str:
        self.console.add_summary(notices.nothing_red(commit))
        shown = thread.head if thread and thread.head else commit
        return self._write(thread, self.comment_id, "resolved", notices.resolved(shown))

    def reply(self, thread: Thread | None, text: str) -> str:
        text = redact_text(text, self.environ)
        self.console.add_summary(text)
        # On a pull request the comment stands for the build, and a mistyped command must not replace it.
        suffix = "/reply" if thread and thread.is_pull else ""
        return self._write(thread, self.comment_id + suffix, "notice", text)

    def _write(self, thread: Thread | None, comment_id: str, state: str, text: str) -> str:
        if thread is None:
            return ""
        try:
            written = self.comments.write(thread, comment_id, state, text)
        except GitHubError as error:
            if not self.console.has_summary:
                raise
            forbidden = error.status == 403 and thread.is_pull
            self.console.add_summary(notices.not_posted(error, forbidden=forbidden))
            self.console.annotate("notice" if forbidden else "warning", f"{error}\nSee the step summary.")
            return ""
        if written.stale:
            self.console.log("The comment is left as it is: there is a newer commit or a newer run.")
            return ""
        if written.author and written.author.lower() != self.comments.author.lower():
            self.console.annotate(
                "warning", f"Set comment-author to {written.author}, or every run will post a new comment."
            )
        if written.url:
            self.console.log(f"Comment: {written.url}")
        return written.url


def merged(reports: Sequence[Report]) -> Report:
    """Empty shards stay a shard while any is missing, so that they never pass for a green build."""
    whole = report_file.merge(reports)
    shards = {report.shard for report in reports}
    if not whole.failures and len(shards) < max(count for _, count in shards):
        return replace(whole, shard=max(shards, key=lambda shard: shard[1]))
    return whole


def _joined(*parts: str) -> str:
    return "\n".join(filter(None, parts))
