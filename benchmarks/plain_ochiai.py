"""The baseline for `located`: rank lines by Ochiai from per-test coverage, and explain nothing.

    benchmarks/corpus/corpus score --tool ".venv/bin/python $PWD/benchmarks/plain_ochiai.py"

It shares no code with whyred, so a change to the engine cannot move the baseline.
"""

from __future__ import annotations

import argparse
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

import coverage

PLUGIN = Path(__file__).with_name("ochiai_spectra.py")


@dataclass(frozen=True)
class Suspect:
    file: str
    line: int
    score: float


@dataclass(frozen=True)
class Spectra:
    red: set[str]
    green: set[str]
    lines: coverage.CoverageData


def record(python: str, pytest_args: list[str], scratch: Path) -> Spectra:
    """Run the tests once in the project's interpreter, which need not have coverage.py."""
    shutil.copy(PLUGIN, scratch)
    (scratch / "coverage").symlink_to(Path(coverage.__file__).parent)
    done = subprocess.run(
        [python, "-m", "pytest", "-p", PLUGIN.stem, *pytest_args],
        env={**os.environ, "PYTHONPATH": str(scratch), "OCHIAI_SCRATCH": str(scratch)},
        capture_output=True,
        text=True,
    )
    if done.returncode not in (0, 1) or not (scratch / "outcomes.json").exists():
        raise RuntimeError(f"pytest did not run:\n{(done.stdout + done.stderr)[-1500:]}")
    outcomes = json.loads((scratch / "outcomes.json").read_text())
    lines = coverage.CoverageData(str(scratch / "lines.db"))
    lines.read()
    return Spectra(set(outcomes["failed"]), set(outcomes["passed"]), lines)


def is_test_code(path: Path) -> bool:
    return path.name == "conftest.py" or any(
        part in ("test", "tests", "tests.py") or part.startswith("test_") or part.endswith("_test.py")
        for part in path.parts
    )


def score_lines(spectra: Spectra) -> Iterator[Suspect]:
    for measured in spectra.lines.measured_files():
        path = Path(measured).relative_to(Path.cwd())
        if is_test_code(path):
            continue
        for line, tests in spectra.lines.contexts_by_lineno(measured).items():
            red, green = len(spectra.red.intersection(tests)), len(spectra.green.intersection(tests))
            if red:
                yield Suspect(path.as_posix(), line, red / math.sqrt(len(spectra.red) * (red + green)))


def report(spectra: Spectra) -> dict[str, object]:
    # Ties go by position: anything cleverer would no longer be plain Ochiai.
    ranked = sorted(score_lines(spectra), key=lambda suspect: (-suspect.score, suspect.file, suspect.line))
    failure = {
        "tests": sorted(spectra.red),
        "status": "unexplained",
        "explanations": [],
        "suspects": [asdict(suspect) for suspect in ranked],
    }
    return {"format": 1, "failures": [failure] if spectra.red else []}


def main() -> int:
    parser = argparse.ArgumentParser(description="Rank lines by Ochiai from per-test coverage.")
    explain = parser.add_subparsers(required=True).add_parser("explain")
    explain.add_argument("--python", default=sys.executable, help="the project's interpreter")
    explain.add_argument("--json", type=Path, required=True, help="where to write the report")
    explain.add_argument("--time-budget", help="ignored; the scorer passes it")
    explain.add_argument("--base", help="ignored; the scorer passes it")
    explain.add_argument("pytest_args", nargs="*", help="after --")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        try:
            spectra = record(options.python, options.pytest_args, Path(scratch))
        except (OSError, RuntimeError) as error:
            print(error, file=sys.stderr)
            return 2
        options.json.write_text(json.dumps(report(spectra), indent=1))
    return 0


if __name__ == "__main__":
    sys.exit(main())
