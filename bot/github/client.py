"""What whyred reads from GitHub's REST API, as plain values."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Self, TypeVar

import requests
from github import Auth, Github, GithubException
from github.PullRequest import PullRequest

from whyred.bot.github.context import Context, Json
from whyred.bot.github.retry import GitHubError, patiently
from whyred.engine.errors import WhyredError

T = TypeVar("T")
Access = Literal["write", "triage", "none"]

# Later versions drop a pull request's `merge_commit_sha`.
API_VERSION = "2022-11-28"
_TIMEOUT_SECONDS = 30
# A comparison lists no more.
_MOST_FILES = 300


@dataclass(frozen=True)
class Pull:
    number: int
    open: bool
    head: str
    head_repository_id: int | None
    """None once the fork is deleted."""
    base: str
    base_repository_id: int
    merge_commit: str | None
    author: str

    @classmethod
    def from_json(cls, pull: Json) -> Self:
        return cls(
            number=pull["number"],
            open=pull["state"] == "open",
            head=pull["head"]["sha"],
            head_repository_id=(pull["head"]["repo"] or {}).get("id"),
            base=pull["base"]["sha"],
            base_repository_id=pull["base"]["repo"]["id"],
            merge_commit=pull.get("merge_commit_sha"),
            author=(pull.get("user") or {}).get("login", ""),
        )

    @property
    def from_fork(self) -> bool:
        return self.head_repository_id != self.base_repository_id


@dataclass(frozen=True)
class Artifact:
    id: int
    name: str


class Client:
    def __init__(self, context: Context, token: str) -> None:
        # A job makes a dozen requests, far below the rates that PyGithub's pauses guard against.
        self.github = Github(
            auth=Auth.Token(token) if token else None,
            base_url=context.api_url,
            timeout=_TIMEOUT_SECONDS,
            per_page=100,
            retry=None,
            seconds_between_requests=None,
            seconds_between_writes=None,
            lazy=True,
            api_version=API_VERSION,
        )
        self.repository = self.github.get_repo(context.repository)

    def pull(self, number: int) -> Pull:
        return patiently(
            f"read pull request {number}",
            "pull-requests: read",
            lambda: _pull(self.repository.get_pull(number)),
        )

    def pulls_from(self, owner: str, branch: str) -> list[Pull]:
        """The open pull requests from a branch. Unlike a search by commit, this finds those of forks."""
        return patiently(
            "find the pull request",
            "pull-requests: read",
            lambda: [_pull(each) for each in self.repository.get_pulls("open", head=f"{owner}:{branch}")],
        )

    def parents(self, commit: str) -> list[str]:
        """Empty if GitHub does not have the commit."""

        def read() -> list[str]:
            return [parent.sha for parent in self.repository.get_git_commit(commit).parents]

        return _unless_missing(f"read commit {commit}", "contents: read", read) or []

    def merge_base(self, base: str, head: str) -> str | None:
        return _unless_missing(
            "find the merge base",
            "contents: read",
            lambda: self.repository.compare(base, head).merge_base_commit.sha,
        )

    def changed_files(self, older: str, newer: str) -> frozenset[str] | None:
        """None if GitHub does not say."""
        files = _unless_missing(
            "compare two commits", "contents: read", lambda: self.repository.compare(older, newer).files
        )
        return (
            None if files is None or len(files) >= _MOST_FILES else frozenset(each.filename for each in files)
        )

    def file(self, path: str, commit: str) -> str:
        """Empty if there is none."""

        def read() -> str:
            found = self.repository.get_contents(path, commit)
            return "" if isinstance(found, list) else found.decoded_content.decode(errors="replace")

        return _unless_missing(f"read {path}", "contents: read", read) or ""

    def access(self, login: str) -> Access:
        def read() -> Access:
            # The role tells triage from read. The permission tells what a custom role builds on.
            if self.repository.get_collaborator_permission(login) in ("admin", "write"):
                return "write"
            return "triage" if self.repository.get_collaborator_role_name(login) == "triage" else "none"

        return _unless_missing(f"read the rights of {login}", "contents: read", read) or "none"

    def artifacts(self, run_id: int) -> list[Artifact]:
        """Those that have not expired; of several attempts' uploads under one name, the last."""

        def read() -> list[Artifact]:
            listed = sorted(
                self.repository.get_workflow_run(run_id).get_artifacts(), key=lambda each: each.id
            )
            return list({a.name: Artifact(a.id, a.name) for a in listed if not a.expired}.values())

        return patiently("list the run's artifacts", "actions: read", read)

    def jobs(self, run_id: int, *conclusions: str) -> list[int]:
        def read() -> list[int]:
            jobs = self.repository.get_workflow_run(run_id).jobs()
            return [job.id for job in jobs if job.conclusion in conclusions]

        return patiently("list the run's jobs", "actions: read", read)

    def artifact_content(self, artifact: Artifact, limit: int) -> bytes | None:
        return self._download(f"the artifact {artifact.name}", f"artifacts/{artifact.id}/zip", limit)

    def job_log(self, job_id: int, limit: int) -> bytes | None:
        return self._download(f"the log of job {job_id}", f"jobs/{job_id}/logs", limit)

    def _download(self, what: str, path: str, limit: int) -> bytes | None:
        """None if it has expired."""

        def read() -> bytes:
            headers, _ = self.github.requester.requestBlobAndCheck(
                "GET", f"{self.repository.url}/actions/{path}"
            )
            content = bytearray()
            # The storage host must not see the token, and rejects requests that carry it.
            with requests.get(headers["location"], stream=True, timeout=_TIMEOUT_SECONDS) as response:
                if not response.ok:
                    raise GithubException(response.status_code, {"message": response.reason})
                for chunk in response.iter_content(2**20):
                    content += chunk
                    if len(content) > limit:
                        raise WhyredError(
                            f"whyred does not read {what}: it is larger than {limit >> 20} MiB.",
                            "Upload the JUnit XML as an artifact of its own.",
                        )
            return bytes(content)

        return _unless_missing(f"download {what}", "actions: read", read)


def _pull(pull: PullRequest) -> Pull:
    return Pull.from_json(pull.raw_data)


def _unless_missing(purpose: str, permission: str, operation: Callable[[], T]) -> T | None:
    try:
        return patiently(purpose, permission, operation)
    except GitHubError as error:
        if error.status in (404, 410, 422):
            return None
        raise
