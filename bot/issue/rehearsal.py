"""Asks the project's interpreter about a report's code. Its answers are untrusted."""

import ast
import contextlib
import json
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

from whyred.bot.issue.rehearse import LONGEST
from whyred.bot.sandbox.manifest import pyproject_of, table
from whyred.engine import Launcher

SECONDS = 30
_LARGEST_ANSWER = 2**23
_NO_PACKAGES = (
    "test",
    "tests",
    "docs",
    "doc",
    "examples",
    "scripts",
    "benchmarks",
    "setup",
    "conftest",
    "noxfile",
    "tasks",
    "manage",
)


@dataclass(frozen=True)
class Outcome:
    """What one statement gave: a value, what it printed, or an error."""

    statement: int
    expression: str = ""
    """Empty if there is only what it printed."""
    was_printed: bool = False
    repr: str = ""
    text: str = ""
    is_text: bool = False
    rebuilds: bool = False
    """Whether its repr, evaluated, is equal to it."""
    error: str = ""
    subject: str = ""
    """Of the error: the missing name or file, or else the message."""
    is_the_scripts: bool = False
    """Whether the script's own line raised it."""
    bases: tuple[str, ...] = ()
    raised_in: str = ""
    """The innermost function."""

    @property
    def is_cut(self) -> bool:
        return max(len(self.repr), len(self.text)) >= LONGEST

    @property
    def shown(self) -> str:
        return self.text.strip() if self.was_printed else self.repr


@dataclass(frozen=True)
class Guess:
    """One of the project's functions, called on a text."""

    function: str
    setup: str
    given: str
    outcome: Outcome


class Rehearsal:
    def __init__(self, launcher: Launcher, root: Path) -> None:
        self._launcher, self._root = launcher, root
        self.packages = _packages(root)

    def imports_for(self, uses: Mapping[str, tuple[list[str], bool]]) -> dict[str, str]:
        """`uses` has the attributes that are read of each name, and whether it is called."""
        found = self._ask("find_imports", names=uses) if uses else {}
        return {name: str(found[name]) for name in uses if isinstance(found, dict) and name in found}

    def commands(self) -> dict[str, str]:
        """Their entry points."""
        pyproject, installed = pyproject_of(self._root), self._ask("find_commands")
        declared = table(pyproject, "tool", "poetry", "scripts") | table(pyproject, "project", "scripts")
        return {
            name: str(each)
            for name, each in ((installed if isinstance(installed, dict) else {}) | declared).items()
        }

    def guesses(self, inputs: Sequence[str], mentioned: Sequence[str]) -> Iterator[Guess]:
        """Of the public functions that take one text, those that are `mentioned` first."""
        answers = self._ask("try_calls", inputs=inputs, mentioned=mentioned)
        for each in answers if isinstance(answers, list) else ():
            if isinstance(each, dict) and (outcome := _outcome(0, str(each.get("call")), False, each)):
                yield Guess(
                    str(each.get("function")), str(each.get("setup")), str(each.get("given")), outcome
                )

    def run(self, statements: Sequence[ast.stmt]) -> list[Outcome]:
        """Of those that give anything. Nothing if the script hangs or ends the interpreter."""
        parts = [_watching(each, is_last=each is statements[-1]) for each in statements]
        answers = self._ask("run_script", statements=[part[:2] for part in parts])
        paired = zip(parts, answers if isinstance(answers, list) else (), strict=False)
        found = (
            _outcome(at, *part[1:], answer)
            for at, (part, answer) in enumerate(paired)
            if isinstance(answer, dict)
        )
        return [each for each in found if each]

    def _ask(self, do: str, **request: object) -> Any:
        program = resources.files("whyred.bot.issue").joinpath("rehearse.py").read_text(encoding="utf-8")
        answer, deadline = b"", time.monotonic() + SECONDS
        with (
            contextlib.closing(self._launcher.start(["-c", program])) as connection,
            contextlib.suppress(OSError, ValueError, RecursionError),
        ):
            connection.send(json.dumps({"do": do, "packages": self.packages, **request}).encode() + b"\n")
            while (
                not answer.endswith(b"\n") and len(answer) < _LARGEST_ANSWER and time.monotonic() < deadline
            ):
                if (data := connection.receive(max(0.0, deadline - time.monotonic()))) == b"":
                    break
                answer += data or b""
            return json.loads(answer)
        return None


def _watching(statement: ast.stmt, is_last: bool) -> tuple[str, str, bool]:
    """What to execute, what to look at then, and whether the script prints that."""
    match statement:
        case ast.Expr(ast.Call(ast.Name("print"), [value], [])) if not isinstance(value, ast.Starred):
            return "", ast.unparse(value), True
        case ast.Expr(ast.Call(ast.Name("pprint") | ast.Attribute(attr="pprint"), [value], _)):
            return "", ast.unparse(value), False
        case ast.Expr(value):
            return "", ast.unparse(value), False
        case ast.Assign([ast.Name(name)]) if is_last:
            return ast.unparse(statement), name, False
    return ast.unparse(statement), "", False


def _outcome(at: int, expression: str, was_printed: bool, answer: dict[str, Any]) -> Outcome | None:
    texts = {name: str(answer.get(name, "")) for name in ("repr", "text", "error", "subject", "printed")}
    if texts["error"]:
        return Outcome(
            at,
            expression,
            error=texts["error"],
            subject=texts["subject"],
            is_the_scripts=bool(answer.get("is_the_scripts")),
            bases=tuple(str(answer.get("bases", "")).split()),
            raised_in=str(answer.get("raised_in", "")),
        )
    if texts["printed"].strip() and texts["repr"] in ("", "None"):
        return Outcome(at, "", True, repr(texts["printed"].strip()), texts["printed"], is_text=True)
    if not expression:
        return None
    return Outcome(
        at,
        expression,
        was_printed,
        texts["repr"],
        texts["text"],
        bool(answer.get("is_text")),
        bool(answer.get("rebuilds")),
    )


def _packages(root: Path) -> list[str]:
    """The names under which the project's code may be imported."""
    homes = [root / "src", root / "lib", root]
    modules = [each.stem for home in homes for each in sorted(home.glob("*.py"))]
    packages = [each.parent.name for home in homes for each in sorted(home.glob("*/__init__.py"))]
    # Failing those, a namespace, or a package in a folder of another name.
    nested = (
        each.parent.relative_to(home) for home in homes for each in sorted(home.glob("*/*/__init__.py"))
    )
    packages = packages or [
        part for each in nested if each.parts[0] not in _NO_PACKAGES for part in each.parts
    ]
    return [
        each
        for each in dict.fromkeys(packages + modules)
        if each.isidentifier() and each not in _NO_PACKAGES and not each.startswith(("test_", "_"))
    ]
