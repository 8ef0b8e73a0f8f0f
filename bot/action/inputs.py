"""The action's inputs, from `INPUT_*` variables. One that is unset or empty takes its default here."""

import math
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self, get_args

from whyred.bot.render import check_template
from whyred.engine.errors import WhyredError
from whyred.engine.options import Assertion, Options
from whyred.engine.report import OutsideKind

DEFAULT_COMMENT_ID = "default"
# `test` must start a word, or `wheels-ubuntu-latest` would be downloaded.
_JUNIT_ARTIFACTS = ("*junit*", "test*", "*[!a-z]test*", "*pytest*", "*unittest*")
_MAX_TEMPLATE_BYTES = 2**20


class Misconfigured(WhyredError):
    """The workflow is at fault. Nothing else makes the action fail."""


@dataclass(frozen=True)
class Inputs:
    github_token: str = field(repr=False)
    outcome: str
    working_directory: str
    pytest_args: tuple[str, ...]
    assertions: tuple[Assertion, ...]
    time_budget: float
    seed: int
    shard: tuple[int, int]
    junit_xml: tuple[str, ...]
    junit_artifact: tuple[str, ...]
    report_artifact: tuple[str, ...]
    reports: tuple[str, ...]
    label: str
    sandboxed: bool
    python: str | None
    image: str | None
    python_version: str | None
    install: str | None
    env: Mapping[str, str] = field(repr=False)
    network: str | None
    install_network: str | None
    comment: bool
    comment_id: str
    comment_author: str | None
    template: str | None
    """The template's text."""
    show_values: bool
    report_file: str
    allow: frozenset[OutsideKind]

    @classmethod
    def read(cls, environ: Mapping[str, str], workspace: Path) -> Self:
        given = _Reader(environ)
        sandboxed = given.choice("sandbox", "docker", "none") == "docker"
        unusable = ("python",) if sandboxed else ("image", "install", "env", "network", "install-network")
        for name in filter(given.text, unusable):
            raise Misconfigured(
                f"The input `{name}` means nothing with `sandbox: {'docker' if sandboxed else 'none'}`.",
                "Remove it, or change `sandbox`.",
            )
        return cls(
            github_token=given.text("github-token") or environ.get("GITHUB_TOKEN", ""),
            outcome=given.choice("outcome", "failure", "success", "cancelled", "skipped"),
            working_directory=given.path("working-directory", ".", workspace),
            pytest_args=given.words("pytest-args"),
            assertions=tuple(map(Assertion.parse, given.lines("assert"))),
            time_budget=given.seconds("time-budget", Options.time_budget),
            seed=int(given.matching("seed", r"\d{1,18}", "a whole number") or Options.seed),
            shard=given.shard(),
            junit_xml=given.lines("junit-xml"),
            junit_artifact=given.lines("junit-artifact") or _JUNIT_ARTIFACTS,
            report_artifact=given.lines("report-artifact") or ("whyred-report*",),
            reports=given.lines("reports"),
            label=given.text("label") or "explain",
            sandboxed=sandboxed,
            python=given.text("python"),
            image=given.text("image"),
            python_version=given.matching(
                "python-version", r"3\.\d{1,2}(\.\d+)?", 'a version such as "3.12"'
            ),
            install=given.text("install"),
            env=given.variables(),
            network=given.text("network"),
            install_network=given.text("install-network"),
            comment=given.choice("comment", "true", "false") == "true",
            comment_id=checked_comment_id(given.text("comment-id")),
            comment_author=given.text("comment-author"),
            template=given.template(workspace),
            show_values=given.choice("show-values", "true", "false") == "true",
            report_file=given.path("report-file", "whyred-report.json", workspace),
            allow=given.kinds("allow"),
        )


def checked_comment_id(text: str | None) -> str:
    if text and len(text) > 200:
        raise Misconfigured("The comment id is longer than 200 characters.", "Choose a shorter one.")
    return text or DEFAULT_COMMENT_ID


def read_template(path: Path) -> str:
    remedy = "Name a Jinja2 file in UTF-8. In a workflow, check the repository out first."
    try:
        if path.stat().st_size > _MAX_TEMPLATE_BYTES:
            raise Misconfigured(f"The template {path} is larger than 1 MiB.", remedy)
        source = path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise Misconfigured(f"The template cannot be read: {error}.", remedy) from None
    check_template(source)
    return source


class _Reader:
    def __init__(self, environ: Mapping[str, str]) -> None:
        self._environ = environ

    def text(self, name: str) -> str | None:
        # The runner keeps the hyphens. A shell cannot, so underscores do as well.
        variable = f"INPUT_{name.upper()}"
        value = self._environ.get(variable) or self._environ.get(variable.replace("-", "_"), "")
        return value.strip() or None

    def lines(self, name: str) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, (self.text(name) or "").splitlines())))

    def matching(self, name: str, pattern: str, wanted: str) -> str | None:
        text = self.text(name)
        if text and not re.fullmatch(pattern, text, re.IGNORECASE | re.ASCII):
            raise self._invalid(name, wanted)
        return text

    def choice(self, name: str, default: str, *others: str) -> str:
        choices = (default, *others)
        return (self.matching(name, "|".join(choices), " or ".join(choices)) or default).lower()

    def words(self, name: str) -> tuple[str, ...]:
        try:
            return tuple(shlex.split(self.text(name) or ""))
        except ValueError:
            raise self._invalid(name, "words as in a shell, with every quote closed") from None

    def kinds(self, name: str) -> frozenset[OutsideKind]:
        known = get_args(OutsideKind)
        given = (self.text(name) or "").lower().replace(",", " ").split()
        if not set(given) <= set(known):
            raise self._invalid(name, f"some of {', '.join(known)}")
        return frozenset(kind for kind in known if kind in given)

    def seconds(self, name: str, default: float) -> float:
        try:
            value = float(self.text(name) or default)
        except ValueError:
            value = math.nan
        if not 0 < value < math.inf:
            raise self._invalid(name, "a positive number of seconds")
        return value

    def shard(self) -> tuple[int, int]:
        wanted = "I/N with I from 1 to N, such as 2/4"
        index, count = map(int, (self.matching("shard", r"\d{1,3}/\d{1,3}", wanted) or "1/1").split("/"))
        if not 1 <= index <= count:
            raise self._invalid("shard", wanted)
        return index, count

    def variables(self) -> dict[str, str]:
        variables = {}
        for number, line in enumerate(self.lines("env"), 1):
            name, equals, value = line.partition("=")
            # The line is not quoted, since it may hold a secret.
            if not re.fullmatch(r"[A-Za-z_]\w*", name):
                raise Misconfigured(
                    f"Line {number} of the input `env` names no variable.", "Write NAME=VALUE or NAME."
                )
            if name.upper().startswith(("INPUT_", "ACTIONS_")) or name.upper() == "GITHUB_TOKEN":
                raise Misconfigured(f"{name} must not enter the sandbox.", "Remove it from the input `env`.")
            if equals or name in self._environ:
                variables[name] = value if equals else self._environ[name]
        return variables

    def path(self, name: str, default: str, workspace: Path) -> str:
        """Relative to the workspace. A pull request could make it a link to the job's credentials."""
        resolved = (workspace / (self.text(name) or default)).resolve()
        if not resolved.is_relative_to(workspace) or ".git" in resolved.relative_to(workspace).parts:
            raise Misconfigured(
                f"The input `{name}` leads out of the checkout, to {resolved}.",
                "Give a path inside it, through no link that leaves it.",
            )
        return resolved.relative_to(workspace).as_posix()

    def template(self, workspace: Path) -> str | None:
        return (
            read_template(workspace / self.path("template", "", workspace)) if self.text("template") else None
        )

    def _invalid(self, name: str, wanted: str) -> Misconfigured:
        return Misconfigured(f"The input `{name}` is {self.text(name)!r}.", f"It must be {wanted}.")
