"""Runs whyred on a case as far as the ranking, and keeps its clues beside the place of the real fix."""

import contextlib
import json
import pickle
import shlex
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from whyred.engine import Options, explain, method
from whyred.engine.localize.clues import Clues
from whyred.engine.localize.ranking import localize
from whyred.engine.rescue.helping import with_what_helps

BENCHMARKS = Path(__file__).resolve().parent.parent
sys.path += [str(BENCHMARKS / "corpus"), str(BENCHMARKS / "pairs")]
import cases  # noqa: E402
import mining  # noqa: E402

KEPT = cases.CACHE / "clues"
BUDGET = 30
# Syntax trees and the statements in them refer to each other.
sys.setrecursionlimit(20_000)


class Case(NamedTuple):
    name: str
    package: str
    test: str
    prepare: list[str]
    """The command that builds the checkout."""
    facts: dict[str, Any]

    @property
    def kept(self) -> Path:
        return KEPT / f"{self.name}.pickle"

    def clues(self) -> Clues | None:
        """None if whyred ranked nothing for it. The file is one that `record` wrote."""
        found: Clues | None = pickle.loads(self.kept.read_bytes())
        return found

    def fix(self) -> tuple[set[str], set[tuple[str, int]]]:
        """The functions and the lines that the real fix changes."""
        if "functions" not in self.facts:
            fixes = self.facts["fix"]
            functions = {f"{each['file']}::{each['function']}" for each in fixes}
            return functions, {(each["file"], line) for each in fixes for line in each["lines"]}
        hunks, lines = [mining.Hunk(*each) for each in self.facts["fix"]], set()
        for hunk in hunks:
            start, length = mining.position(hunk, hunks), hunk.old_end - hunk.old
            lines |= {(hunk.file, line) for line in range(start + bool(length), start + max(1, length) + 1)}
        return set(self.facts["functions"]), lines


def cases_in(path: Path) -> Iterator[Case]:
    """Those of a manifest of `pairs`, or of a folder of `corpus`."""
    if path.is_file():
        for row in map(json.loads, path.read_text().splitlines()):
            command = [str(BENCHMARKS / "pairs/pairs"), "prepare", str(path), row["name"], "--mode", "report"]
            yield Case(row["name"], row["package"], row["tests"][0], command, row)
    for file in sorted(path.glob("*/case.toml")):
        facts, command = tomllib.loads(file.read_text()), [str(BENCHMARKS / "corpus/corpus"), "prepare"]
        yield Case(file.parent.name, facts["package"], cases.BUG_TEST, [*command, str(file.parent)], facts)


class Recorded(BaseException):
    """Ends the run, whose later steps the ranking does not need."""


def _compact(clues: Clues) -> Clues:
    """With one object for each line, which makes the file a tenth of the size."""
    known: dict[Any, Any] = {}
    group = clues.subject.group
    green = {
        test: frozenset(known.setdefault(each, each) for each in lines) for test, lines in group.green.items()
    }
    return replace(clues, subject=replace(clues.subject, group=replace(group, green=green)))


def record(case: Case) -> None:
    printed = subprocess.run([sys.executable, *case.prepare], capture_output=True, text=True, check=True)
    _, root, _, python, _, _, *arguments = shlex.split(printed.stdout.splitlines()[-1])
    found = None

    def only_rank(session: Any, subject: Any, undone: Any, tries: Any, budget: Any, _: Any) -> method.Result:
        nonlocal found
        if any(test.partition("::")[0] == case.test or test == case.test for test in subject.group.tests):
            where = localize(session.changes, session.options, subject, ())
            found = _compact(with_what_helps(session.lab, session.logbook, where, tries, budget).clues)
            raise Recorded
        return method.Result()

    vars(method)["explain_subject"] = only_rank
    with contextlib.suppress(Recorded):
        report = explain(Options(Path(root), python, tuple(arguments), time_budget=BUDGET))
        print(
            f"--   {case.name}: nothing was ranked",
            *report.notes,
            *(each.diagnosis for each in report.failures),
        )
    KEPT.mkdir(parents=True, exist_ok=True)
    case.kept.write_bytes(pickle.dumps(found))


if __name__ == "__main__":
    record(next(each for each in cases_in(Path(sys.argv[1])) if each.name == sys.argv[2]))
