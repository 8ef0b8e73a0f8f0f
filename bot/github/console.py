"""Talk to the runner: the log, annotations, step outputs and the step summary."""

import secrets
import sys
from collections.abc import Mapping
from typing import Literal

from whyred.bot.redact import redact_text
from whyred.bot.render import log_safe

MAX_SUMMARY_BYTES = 2**20


class Console:
    """All text may come from the code under test, so none of it can become a workflow command."""

    def __init__(self, environ: Mapping[str, str]) -> None:
        self._environ = environ

    def log(self, text: str) -> None:
        _print(self._inert(text))

    def annotate(
        self, level: Literal["error", "warning", "notice"], message: str, **properties: str | int
    ) -> None:
        listed = ",".join(
            f"{name}={self._escaped(str(value)).replace(':', '%3A').replace(',', '%2C')}"
            for name, value in {"title": "whyred", **properties}.items()
        )
        _print(f"::{level} {listed}::{self._escaped(message)}")

    def set_output(self, name: str, value: str) -> None:
        delimiter = secrets.token_hex(16)
        self._append("GITHUB_OUTPUT", f"{name}<<{delimiter}\n{value}\n{delimiter}\n")

    def add_summary(self, markdown: str) -> None:
        # The runner drops a longer summary whole. Room is left for a hint after it.
        cut = markdown.encode(errors="replace")[: MAX_SUMMARY_BYTES - 10_000].decode(errors="ignore")
        self._append("GITHUB_STEP_SUMMARY", f"{cut}\n\n")

    @property
    def has_summary(self) -> bool:
        return bool(self._environ.get("GITHUB_STEP_SUMMARY"))

    def _append(self, variable: str, text: str) -> None:
        if path := self._environ.get(variable):
            with open(path, "a", encoding="utf-8", newline="\n") as file:
                file.write(text)

    def _inert(self, text: str) -> str:
        return log_safe(redact_text(text, self._environ))

    def _escaped(self, text: str) -> str:
        return self._inert(text).replace("%", "%25").replace("\n", "%0A")


def _print(line: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print(line.encode(encoding, errors="backslashreplace").decode(encoding), flush=True)
