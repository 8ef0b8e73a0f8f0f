"""A git clone into which missing commits are fetched. The token is never stored in it."""

import base64
import os
import re
import subprocess
from collections.abc import Callable
from pathlib import Path

from whyred.bot.github.context import Context
from whyred.engine import git
from whyred.engine.errors import WhyredError

_QUIETLY = ("--quiet", "--no-tags", "--no-recurse-submodules", "--no-write-fetch-head")
_MOST_TAGS = 5
_COMMIT = re.compile(r"[0-9a-f]{40}|[0-9a-f]{64}")


def is_commit_id(text: str) -> bool:
    return bool(_COMMIT.fullmatch(text)) and bool(text.strip("0"))  # All zeros stands for "none".


class Clone:
    def __init__(self, top: Path, context: Context, token: str) -> None:
        self.top = top
        self._server_url = context.server_url
        self._url = f"{context.server_url}/{context.repository}"
        self._token = token

    def head(self) -> str | None:
        """None if this is no clone: without git on the runner, actions/checkout unpacks an archive."""
        if not (self.top / ".git").exists():
            return None
        return self._git("rev-parse", "--verify", "--quiet", "HEAD").stdout.strip() or None

    def parents(self, commit: str) -> list[str]:
        # In a shallow clone only the raw object still lists them.
        header = self._git("cat-file", "commit", commit).stdout.partition("\n\n")[0]
        return re.findall(r"^parent (\w+)$", header, re.MULTILINE)

    def text_of(self, commit: str, path: str) -> str | None:
        shown = self._git("cat-file", "blob", f"{commit}:{path}")
        return None if shown.returncode else shown.stdout

    def fetch(self, commit: str) -> None:
        """Make sure that the commit is here."""
        if not is_commit_id(commit):
            raise WhyredError(f"{commit!r} is not a commit id.", "Give all its hexadecimal digits.")
        if self._git("cat-file", "-e", f"{commit}^{{commit}}").returncode == 0:
            return
        # A depth would cut the history of a full clone short for the steps that follow.
        full = self.head() and not self._is_shallow()
        self._must("fetch", *_QUIETLY, *([] if full else ["--depth=1"]), self._url, commit, signed_in=True)

    def deepen(self, commits: int) -> None:
        if self._is_shallow():
            self._git("fetch", *_QUIETLY, f"--depth={commits}", self._url, self.head() or "", signed_in=True)

    def fetch_tags(self, wanted: Callable[[str], bool]) -> None:
        if self._is_shallow():
            listed = self._git("ls-remote", "--tags", "--refs", self._url, signed_in=True).stdout
            names = [name for name in re.findall(r"(?m)\trefs/tags/(\S+)$", listed) if wanted(name)]
            for name in names[:_MOST_TAGS]:
                ref = f"refs/tags/{name}"
                self._git("fetch", *_QUIETLY, "--depth=1", self._url, f"{ref}:{ref}", signed_in=True)

    def create(self, commit: str) -> None:
        """Turn the empty folder into a checkout of the commit."""
        self._must("init", "--quiet")
        self.fetch(commit)
        self._must("checkout", "--quiet", "--detach", commit)

    def _is_shallow(self) -> bool:
        return self._git("rev-parse", "--is-shallow-repository").stdout.strip() != "false"

    def _must(self, *arguments: str, signed_in: bool = False) -> None:
        done = self._git(*arguments, signed_in=signed_in)
        if done.returncode:
            raise WhyredError(
                f"git {arguments[0]} failed: {done.stderr.strip()[-500:]}",
                "Check that the commit still exists and that the job's permissions include `contents: read`.",
            )

    def _git(self, *arguments: str, signed_in: bool = False) -> subprocess.CompletedProcess[str]:
        # The action runs as root, and files of root's in .git would trip up the job's later steps.
        owner = self.top.stat()
        as_owner = os.name == "posix" and os.geteuid() == 0 and owner.st_uid != 0
        try:
            done = git.run(
                self.top,
                *arguments,
                environment=self._environment(signed_in),
                owner=owner if as_owner else None,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise WhyredError(f"git {arguments[0]} did not run: {error}", "whyred needs git 2.31+.") from None
        stdout, stderr = (each.decode(errors="replace") for each in (done.stdout, done.stderr))
        return subprocess.CompletedProcess(done.args, done.returncode, stdout, stderr)

    def _environment(self, signed_in: bool) -> dict[str, str]:
        settings = [
            ("core.hooksPath", os.devnull),
            ("credential.helper", ""),
            ("maintenance.auto", "false"),
        ]
        if signed_in and self._token:
            secret = base64.b64encode(f"x-access-token:{self._token}".encode()).decode()
            key = f"http.{self._server_url}/.extraheader"
            # The empty value drops the header that actions/checkout may have left: two are an error.
            settings += [(key, ""), (key, f"Authorization: basic {secret}")]
        # In the environment, unlike on the command line, other users cannot read the token.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("INPUT_")}
        environment |= {"GIT_TERMINAL_PROMPT": "0", "GIT_CONFIG_COUNT": str(len(settings))}
        for index, (key, value) in enumerate(settings):
            environment |= {f"GIT_CONFIG_KEY_{index}": key, f"GIT_CONFIG_VALUE_{index}": value}
        return environment
