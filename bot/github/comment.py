"""The one comment on a pull request or issue: found by marker and author, edited in place."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from github import UnknownObjectException
from github.IssueComment import IssueComment

from whyred.bot.github.client import Client
from whyred.bot.github.context import NO_RUN, Run
from whyred.bot.github.marker import Marker
from whyred.bot.github.retry import GitHubError, patiently

ACTIONS_BOT = "github-actions[bot]"


@dataclass(frozen=True)
class Thread:
    """The pull request or issue that a result belongs to."""

    number: int
    is_pull: bool
    head: str = ""
    """The pull request's head when the result was made. Empty if no later push can outdate the result."""
    run: Run = NO_RUN


@dataclass(frozen=True)
class Written:
    url: str = ""
    stale: bool = False
    author: str = ""


class Comments:
    def __init__(self, client: Client, author: str | None = None) -> None:
        self.client = client
        self._given_author = author

    @cached_property
    def author(self) -> str:
        """The login that the token posts under."""
        if self._given_author:
            return self._given_author
        try:
            return patiently("identify the token", "", lambda: self.client.github.get_user().login)
        except GitHubError as error:
            if error.status == 403:  # Installation tokens, GITHUB_TOKEN among them, may not ask.
                return ACTIONS_BOT
            raise

    def write(self, thread: Thread, comment_id: str, state: str, text: str) -> Written:
        """Post or edit. A `resolved` comment only ever takes the place of a `red` one."""
        marker = Marker(comment_id, state, thread.head, thread.run)
        if thread.head and self.client.pull(thread.number).head != thread.head:
            return Written(stale=True)
        permission = "pull-requests: write" if thread.is_pull else "issues: write"
        return patiently("post the comment", permission, lambda: self._write(thread, marker, text))

    def _write(self, thread: Thread, marker: Marker, text: str) -> Written:
        body = f"{marker}\n{text}"
        own = self._own(thread, marker.id)
        if not own:
            if marker.state == "resolved":
                return Written()
            posted = self.client.repository.get_issue(thread.number).create_comment(body)
            # Another job may have posted at the same moment. Both agree to keep the oldest.
            own = self._own(thread, marker.id) or [(posted, marker)]
        (comment, previous), *doubles = own
        for double, its_marker in doubles:
            if its_marker == marker:
                with suppress(UnknownObjectException):
                    double.delete()
        if previous.is_newer_than(marker):
            return Written(comment.html_url, stale=True)
        if comment.body != body and (marker.state != "resolved" or previous.state == "red"):
            comment.edit(body)
        return Written(comment.html_url, author=comment.user.login)

    def _own(self, thread: Thread, comment_id: str) -> list[tuple[IssueComment, Marker]]:
        return [
            (comment, marker)
            for comment in self.client.repository.get_issue(thread.number).get_comments()
            if (marker := Marker.of(comment.body or "")) and marker.id == comment_id
            # Anyone can paste a marker. A deleted account's comments have no user.
            if comment.user and comment.user.login.lower() == self.author.lower()
        ]
