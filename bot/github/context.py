"""Where the job runs, as the runner tells it in `GITHUB_*` variables."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from github import Consts

from whyred.engine.errors import WhyredError

Json = Mapping[str, Any]


@dataclass(frozen=True)
class Run:
    """One attempt at a workflow run. GitHub hands out ids in ascending order."""

    id: int = 0
    attempt: int = 1


NO_RUN = Run()


@dataclass(frozen=True)
class Context:
    repository: str
    api_url: str
    server_url: str
    workspace: Path
    event_name: str = ""
    event: Json = field(default_factory=dict, repr=False)
    commit: str = ""
    run: Run = NO_RUN

    @classmethod
    def read(cls, environ: Mapping[str, str]) -> Self:
        repository = environ.get("GITHUB_REPOSITORY", "")
        if not re.fullmatch(r"[\w.-]+/[\w.-]+", repository):
            raise WhyredError(
                f"GITHUB_REPOSITORY is {repository!r}, which names no repository.",
                "Outside GitHub Actions, set it to OWNER/NAME.",
            )
        return cls(
            repository=repository,
            api_url=(environ.get("GITHUB_API_URL") or Consts.DEFAULT_BASE_URL).rstrip("/"),
            server_url=(environ.get("GITHUB_SERVER_URL") or "https://github.com").rstrip("/"),
            workspace=Path(environ.get("GITHUB_WORKSPACE") or ".").resolve(),
            event_name=environ.get("GITHUB_EVENT_NAME", ""),
            event=_event(environ.get("GITHUB_EVENT_PATH")),
            commit=environ.get("GITHUB_SHA", ""),
            run=Run(_number(environ, "GITHUB_RUN_ID", 0), _number(environ, "GITHUB_RUN_ATTEMPT", 1)),
        )


def _number(environ: Mapping[str, str], name: str, default: int) -> int:
    text = environ.get(name, "")
    return int(text) if text.isdecimal() else default


def _event(path: str | None) -> Json:
    if not path:
        return {}
    remedy = "GITHUB_EVENT_PATH must name the event's JSON payload."
    try:
        event = json.loads(Path(path).read_bytes())
    except (OSError, ValueError) as error:
        raise WhyredError(f"The event could not be read: {error}.", remedy) from None
    if not isinstance(event, dict):
        raise WhyredError("The event is not a JSON object.", remedy)
    return event
