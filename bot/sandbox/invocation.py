"""How a job's commands started the tests, as the recorder saw it. The record is untrusted."""

import json
import posixpath
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from whyred.bot.sandbox.spec import WORKSPACE

_WITHOUT_THE_CODE = frozenset(("test", "tests", "testing", "doc", "docs", ".tox", ".nox"))
# These belong to the process that was stopped, or would start a second coverage.py in ours.
_PASSING = (
    "_",
    "PWD",
    "OLDPWD",
    "SHLVL",
    "TMPDIR",
    "WHYRED_PROCESS",
    "COVERAGE_PROCESS_START",
    "COVERAGE_PROCESS_CONFIG",
)


@dataclass(frozen=True)
class Invocation:
    python: str
    runner: str
    """`pytest`, `unittest` or `django`. For the last two, the arguments are the files of the tests."""
    folder: str
    arguments: tuple[str, ...]
    paths: frozenset[str]
    """The parts of the arguments that name a file or a folder."""
    path: tuple[str, ...]
    env: Mapping[str, str]
    installed: Mapping[str, str]

    @classmethod
    def read(cls, data: bytes) -> Self | None:
        try:
            record = json.loads(data)
            return cls(
                python=_text(record["python"]),
                runner=_text(record["runner"]),
                folder=posixpath.normpath(_text(record["folder"])),
                arguments=tuple(map(_text, record["arguments"])),
                paths=frozenset(map(_text, record["paths"])),
                path=tuple(map(_text, record["path"])),
                env={name: _text(value) for name, value in record["env"].items() if name not in _PASSING},
                installed={name: _text(value) for name, value in record["installed"].items()},
            )
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            return None

    def root(self, top: Path) -> str:
        """Where the tests were started, from the top of the repository; from among the tests, above them."""
        folder = Path(posixpath.relpath(self.folder, WORKSPACE))
        for each in (folder, *folder.parents):
            is_inside = (top / each).resolve() == top / each and (top / each).is_dir()
            if is_inside and _WITHOUT_THE_CODE.isdisjoint(each.parts):
                return each.as_posix()
        return "."

    def arguments_from(self, workdir: str) -> tuple[str, ...]:
        def moved(path: str) -> str:
            whole = posixpath.normpath(posixpath.join(self.folder, path))
            return posixpath.relpath(whole, workdir) if _is_in_workspace(whole) else whole

        def rewritten(argument: str) -> str:
            (file, colons, test), (option, equals, value) = argument.partition("::"), argument.partition("=")
            if self.folder == workdir and WORKSPACE not in argument:
                return argument
            if file in self.paths:
                return moved(file) + colons + test
            return option + equals + moved(value) if value in self.paths else argument

        names_tests = any(each.partition("::")[0] in self.paths for each in self.arguments)
        is_elsewhere = (
            self.folder != workdir and _is_in_workspace(self.folder) and "--pyargs" not in self.arguments
        )
        return (*map(rewritten, self.arguments), *([moved(".")] if is_elsewhere and not names_tests else []))

    def variables(self) -> dict[str, str]:
        if self.runner == "pytest":
            return dict(self.env)
        # These runners put the folder that they search on the path.
        own = [each for each in self.path if _is_in_workspace(each) and "/lib/python" not in each]
        return {**self.env, "PYTHONPATH": ":".join(dict.fromkeys(own))}


def _is_in_workspace(path: str) -> bool:
    return f"{path}/".startswith(f"{WORKSPACE}/")


def _text(value: Any) -> str:
    if not isinstance(value, str) or "\0" in value:
        raise TypeError(value)
    return value
