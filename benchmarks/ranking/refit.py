"""Fit the ranking's weights, and show what each signal earns. See benchmarks/README.md."""

import argparse
import subprocess
import sys
from collections.abc import Collection, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import recording
from fitting import Sample, cross_validated, fit
from recording import BENCHMARKS, Case

from whyred.engine.localize.signals import MEANINGS, signals_of

TUNING = [
    BENCHMARKS / each
    for each in ("pairs/cases.jsonl", "corpus/cases", "corpus/outside", "corpus/calibration")
]
TABLE = BENCHMARKS.parent / "engine/localize/weights.toml"
HEADING = "# What each signal adds to the log-odds of a statement. Written by benchmarks/ranking/refit.py."
AT_ONCE = 2


def recorded(paths: Iterable[Path], but: Collection[str] = ()) -> list[Case]:
    """`but` are packages to leave out."""
    found = ((path, case) for path in paths for case in recording.cases_in(path))
    chosen = [(path, case) for path, case in found if case.package.lower() not in but]
    commands = [
        [sys.executable, recording.__file__, str(path), case.name]
        for path, case in chosen
        if not case.kept.exists()
    ]
    with ThreadPoolExecutor(AT_ONCE) as pool:
        list(pool.map(lambda command: subprocess.run(command, check=True), commands))
    return [case for _, case in chosen]


def sample_of(case: Case) -> Sample:
    """A case for which nothing was ranked has no rows, and counts as a miss."""
    clues, (functions, lines) = case.clues(), case.fix()
    signals, steps = (signals_of(clues), clues.subject.steps) if clues else ({}, {})
    statements = sorted((each for each in signals if each.can_be_watched), key=lambda each: -steps[each].last)
    names = [f"{each.file}::{each.function.name}" for each in statements]
    inside = np.array([name in functions for name in names], dtype=bool)
    gaps = np.array(
        [
            min(
                (abs(line - own) for file, line in lines if file == each.file for own in each.lines),
                default=np.inf,
            )
            for each in statements
        ],
        dtype=float,
    )
    rows = np.array([[signals[each].get(name, 0) for name in MEANINGS] for each in statements], dtype=float)
    at_fix = inside & (gaps <= max(1, gaps[inside].min(initial=np.inf)))
    numbers = np.unique(names, return_inverse=True)[1]
    return Sample(case.name, case.package, rows.reshape(-1, len(MEANINGS)), numbers, inside, at_fix)


def write_table(weights: Iterable[float]) -> None:
    rows = (
        f"{f'{name} = {weight:.2f}':26} # {MEANINGS[name]}"
        for name, weight in zip(MEANINGS, weights, strict=True)
    )
    TABLE.write_text("\n".join([HEADING, *rows, ""]))


def with_only(names: Sequence[str], samples: Sequence[Sample]) -> list[Sample]:
    columns = [list(MEANINGS).index(name) for name in names]
    return [replace(each, signals=each.signals[:, columns]) for each in samples]


def show(title: str, names: Sequence[str], tuning: Sequence[Sample], blind: Sequence[Sample]) -> None:
    totals = list(cross_validated(with_only(names, tuning)).sum(axis=0))
    if blind:
        weights = fit(with_only(names, tuning))
        totals += list(np.sum([each.marks(weights) for each in with_only(names, blind)], axis=0))
    print(f"{title:28}", *(f"{total:4}" for total in totals), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blind", type=Path, action="append", default=[], help="also score these cases")
    parser.add_argument("--each", action="store_true", help="also fit without each signal in turn")
    options = parser.parse_args()
    held_out = {case.package.lower() for case in recording.cases_in(BENCHMARKS / "pairs/blind.jsonl")}
    tuning = list(map(sample_of, recorded(TUNING, but=held_out)))
    blind = list(map(sample_of, recorded(options.blind)))
    write_table(fit(tuning))
    print(f"First, top three and statement: of {len(tuning)} cross-validated, then of {len(blind)} blind")
    show("all signals", list(MEANINGS), tuning, blind)
    show("only ochiai", ["ochiai"], tuning, blind)
    for left_out in MEANINGS if options.each else ():
        show(f"without {left_out}", [name for name in MEANINGS if name != left_out], tuning, blind)


if __name__ == "__main__":
    main()
