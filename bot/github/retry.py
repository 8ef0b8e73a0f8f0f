"""Try a GitHub operation again after a rate limit or a server fault, within bounds.

PyGithub's own retry sends a POST again unseen and may sleep for an hour. Here the unit is a whole
operation, so one that looks before it writes never writes twice.
"""

import time
from collections.abc import Callable
from typing import TypeVar

import requests
from github import GithubException, RateLimitExceededException

from whyred.engine.errors import WhyredError

MAX_TRIES = 5
MAX_WAIT_SECONDS = 200

T = TypeVar("T")


class GitHubError(WhyredError):
    """GitHub refused a request, or could not be reached."""

    def __init__(self, cause: str, remedy: str, status: int | None = None) -> None:
        super().__init__(cause, remedy)
        self.status = status
        """The status of a refusal. None if the request may work later."""


def patiently(
    purpose: str, permission: str, operation: Callable[[], T], sleep: Callable[[float], None] = time.sleep
) -> T:
    """`purpose` completes "Could not ...", and `permission` is what the job needs for it."""
    tries, waited = 0, 0.0
    while True:
        try:
            return operation()
        except GithubException as error:
            message = error.data.get("message") if isinstance(error.data, dict) else None
            cause = f"Could not {purpose}: GitHub answered {error.status} ({message or 'no reason given'})."
            wait = _wait(error, tries)
            if wait is None:
                raise GitHubError(cause, _remedy(error.status, permission), error.status) from None
        except requests.RequestException as error:
            # Its text would show the URL, and a download's URL is a credential.
            cause = f"Could not {purpose}: the connection failed ({type(error).__name__})."
            wait = 2**tries
        tries, waited = tries + 1, waited + wait
        if tries == MAX_TRIES or waited > MAX_WAIT_SECONDS:
            raise GitHubError(cause, "Run the job again later.")
        sleep(wait)


def _wait(error: GithubException, tries: int) -> float | None:
    headers = {name.lower(): str(value) for name, value in (error.headers or {}).items()}
    retry_after, reset = headers.get("retry-after", ""), headers.get("x-ratelimit-reset", "")
    if error.status not in (403, 429) and error.status < 500:
        return None
    if retry_after.isdecimal():
        return int(retry_after)
    if error.status >= 500:
        return 2.0**tries
    if headers.get("x-ratelimit-remaining") == "0" and reset.isdecimal():
        return max(int(reset) - time.time(), 0) + 1
    if error.status == 429 or isinstance(error, RateLimitExceededException):
        return 60 * 2.0**tries
    return None


def _remedy(status: int, permission: str) -> str:
    if status == 401:
        return "Check the token."
    if status in (403, 404):
        return f"Check that the job's permissions include `{permission}`."
    return "See GitHub's reason above."
