"""The engine's end of the channel to a probe. What comes back is untrusted."""

import base64
import functools
import importlib.util
import json
import marshal
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from whyred.engine.budget import Budget, OutOfTime
from whyred.engine.errors import WhyredError
from whyred.engine.launcher import Launcher
from whyred.engine.options import Options
from whyred.engine.probe.protocol import (
    PREFIX,
    WIND_DOWN_SECONDS,
    Collection,
    Notice,
    Questions,
    Reply,
    Request,
    Result,
    Settings,
)
from whyred.engine.project import repository
from whyred.engine.project.newer_syntax import as_written_in_json

PROBE = Path(__file__).parent.with_name("probe")
LARGEST_MESSAGE = 128 << 20
START_SECONDS = 30
READ_SECONDS = 10
# A test that is cut off may still have to tear its fixtures down.
REPLY_GRACE = WIND_DOWN_SECONDS + 1.5
PYTHON_REMEDY = "Give --python the interpreter of the project's environment, such as .venv/bin/python."


@dataclass(frozen=True)
class File:
    """A file for the probe's scratch space."""

    name: str
    content: bytes
    mode: int = 0o644
    modified: float = 0.0


@functools.cache
def _package(folder: Path, destination: str) -> list[File]:
    # With their times kept, compiled files stay valid.
    return [
        File(
            f"{destination}/{path.relative_to(folder).as_posix()}",
            path.read_bytes(),
            0o755,
            path.stat().st_mtime,
        )
        for path in sorted(folder.rglob("*"))
        if path.suffix in (".py", ".pyc", ".so")
    ]


def _own_files(measures_coverage: bool) -> Iterator[File]:
    yield from _package(PROBE, "probe/whyred_probe")
    if measures_coverage:
        coverage = importlib.util.find_spec("coverage")
        assert coverage and coverage.origin
        yield from _package(Path(coverage.origin).parent, "coverage/coverage")


class Unanswered(Exception):
    """The probe could not do what it was asked, such as to compile a setup."""


@dataclass(frozen=True)
class _Asking:
    """Sends a call of any of the `Questions` to the probe."""

    send: Callable[[Request], Reply]

    def __getattr__(self, question: str) -> Callable[..., object]:
        if question.startswith("_") or question not in vars(Questions):
            raise AttributeError(question)

        def ask(*about: object) -> object:
            reply = self.send({"ask": question, "about": about})
            if "problem" in reply:
                raise Unanswered(reply["problem"])
            return reply["answer"]

        return ask


class Probe:
    def __init__(self, launcher: Launcher, options: Options, for_other_code: Settings | None = None) -> None:
        """Start collecting the tests in a private copy of the checkout, or do as `for_other_code` says."""
        self._buffer = bytearray()
        self._broken = False
        self._options = options
        self._connection = launcher.start(["-c", (PROBE / "boot.py").read_text(encoding="utf-8")])
        settings: Settings = {
            "pytest_args": options.pytest_args,
            "assertions": [(each.file, each.line, each.expression) for each in options.assertions],
            "seed": options.seed,
            "extra_files": {
                name: base64.b64encode(text.encode()).decode() for name, text in options.extra_files
            },
            "root_on_path": options.root_on_path,
            "copy": None,
            "serves_tries": False,
            "permitted": None,
            "lender": "",
            "directory": repository.directory(options.root),
            "kernel": "kernel" not in options.without,
            **(for_other_code or Settings()),
        }
        try:
            files = [*_own_files(not for_other_code), File("settings.json", json.dumps(settings).encode())]
            self._send_files(files, settings["lender"])
        except BaseException:
            self.close()
            raise

    def _send_files(self, files: list[File], lender: str) -> None:
        # Version 2 of marshal's format reads the same in every Python. Nothing comes back this way.
        entries = [(file.name, file.mode, file.modified, file.content) for file in files]
        bundle = marshal.dumps((lender, entries), 2)
        try:
            greeting: Notice = self._receive(Budget.of(min(START_SECONDS, self._options.time_budget + 2)))
        except (EOFError, OutOfTime):
            said = self._connection.errors().strip()
            name = self._options.python or "The project's interpreter"
            raise WhyredError(
                f"{name} did not start as a Python interpreter. {said}".strip(), PYTHON_REMEDY
            ) from None
        if "old_python" in greeting:
            raise WhyredError(
                f"The tests run on Python {greeting['old_python']}; whyred needs 3.9 or later.", PYTHON_REMEDY
            )
        self._send(b"%012d" % len(bundle) + bundle)

    def collected(self, budget: Budget) -> Collection:
        """Wait for pytest to collect the tests."""
        try:
            message: Notice = self._answer(budget, 0)
        except OutOfTime:
            raise WhyredError(
                "pytest was still collecting tests when the time budget ran out.",
                "Raise --time-budget, or name fewer tests after `--`.",
            ) from None
        if "no_pytest" in message:
            raise WhyredError(
                f"{message['python']} cannot import pytest ({message['no_pytest']}).",
                f"Install pytest there. Or: {PYTHON_REMEDY}",
            )
        if "old_pytest" in message:
            raise WhyredError(
                f"The project has pytest {message['old_pytest']}.", "Upgrade it to pytest 7 or later."
            )
        if "bad_assertion" in message:
            raise WhyredError(
                f"Cannot place the assertion {message['bad_assertion']}: {message['reason']}.",
                "Give a path from the project's root, and a line that starts a statement in a function.",
            )
        return cast(Collection, message)

    def wait_until_ready(self, budget: Budget) -> None:
        """For a probe that collects nothing. While it unpacks, it would swallow a request."""
        self._answer(budget, 0)

    def questions(self, budget: Budget | None = None) -> Questions:
        """Without a budget, each gets a short time of its own."""
        return cast(Questions, _Asking(lambda request: self._ask(request, budget or Budget.of(READ_SECONDS))))

    def run(self, batch: Request, budget: Budget) -> list[list[Result]]:
        """For each job, as far as it got."""
        try:
            return self._ask({**batch, "seconds": budget.left}, budget)["results"]
        except OutOfTime:
            return [[] for _ in batch["jobs"]]

    def _ask(self, request: Request, budget: Budget) -> Reply:
        budget.check()
        if self._broken:
            raise OutOfTime
        self._send(PREFIX + as_written_in_json(json.dumps(request)).encode() + b"\n")
        reply: Reply = self._answer(budget, REPLY_GRACE)
        return reply

    def _send(self, data: bytes) -> None:
        try:
            self._connection.send(data)
        except OSError:
            raise self._ended(self._connection.errors()) from None

    def _answer(self, budget: Budget, grace: float) -> Any:
        try:
            message: Notice = self._receive(Budget.of(budget.left + grace))
        except EOFError:
            raise self._ended(self._connection.errors()) from None
        except OutOfTime:
            # Its late answer would be taken for the next one.
            self._broken = True
            budget.note_hit()
            raise
        if "exited" in message:
            raise self._ended(message["output"], message["exited"])
        return message

    def _ended(self, output: str, code: int | None = None) -> WhyredError:
        if missing := re.search(r"(?m)^ERROR: (?:file or directory )?not found: (.*)", output):
            return WhyredError(f"pytest finds no {missing[1]}.", "Check the test paths and ids after `--`.")
        ending = "" if code is None else f" with exit code {code}"
        return WhyredError(
            f"pytest stopped{ending}:\n{output.strip()}",
            "Check that `python -m pytest` runs here with the same arguments and interpreter.",
        )

    def _receive(self, budget: Budget) -> Any:
        searched = 0
        while True:
            end = self._buffer.find(b"\n", searched)
            if end >= 0:
                line = bytes(self._buffer[:end])
                del self._buffer[: end + 1]
                searched = 0
                if line.startswith(PREFIX):
                    return _decode(line)
                continue
            searched = len(self._buffer)
            if searched > LARGEST_MESSAGE:
                raise garbled(f"a message of over {LARGEST_MESSAGE >> 20} MiB")
            budget.check()
            data = self._connection.receive(budget.left)
            if data == b"":
                raise EOFError
            self._buffer += data or b""

    def close(self) -> None:
        self._connection.close()


def garbled(what: str) -> WhyredError:
    return WhyredError(
        f"The test process sent {what}.",
        "Check that no test writes to file descriptors that it did not open.",
    )


def _decode(line: bytes) -> Any:
    try:
        message = json.loads(line[len(PREFIX) :])
    except (ValueError, RecursionError):
        raise garbled("a message that is malformed or nested too deeply") from None
    if not isinstance(message, dict):
        raise garbled("a message that is not a JSON object")
    return message
