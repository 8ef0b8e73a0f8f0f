"""Fit the ranking's weights, and show what each signal earns. See benchmarks/README.md."""

import argparse
import subprocess
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import recording
from fitting import Choice, cross_validated, fit, totals
from recording import BENCHMARKS, Case

from whyred.engine.localize.signals import MEANINGS, Signals, signals_of

TUNING = [
    BENCHMARKS / each
    for each in ("pairs/cases.jsonl", "corpus/cases", "corpus/outside", "corpus/calibration")
]
TABLE = BENCHMARKS.parent / "engine/localize/weights.toml"
HEADING = """\
# What each signal adds to the log-odds of a function, and of a statement within its function.
# A function has the strongest of its statements' signals. Written by benchmarks/ranking/refit.py."""
USED = {
    "function": [
        *("ochiai", "commonly_run", "crash_site", "traceback", "helps", "rescue"),
        *("rare_name", "rare_words", "file_named_by_test", "function_size", "constructor"),
    ],
    "statement": [
        *("ochiai", "crash_site", "traceback", "made_result", "rescue", "possible_fix", "vouched_for"),
        *("size", "return"),
    ],
}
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


class Rows(NamedTuple):
    package: str
    signals: list[Signals]
    is_right: list[bool]

    def choice(self, names: Sequence[str]) -> Choice:
        table = np.array([[row.get(name, 0) for name in names] for row in self.signals], dtype=float)
        return Choice(self.package, table.reshape(-1, len(names)), np.array(self.is_right, dtype=bool))


def rows_of(case: Case) -> dict[str, Rows]:
    """A case whose fix is in no function that ran has no right row, and counts as a miss."""
    clues, (fixed, lines) = case.clues(), case.fix()
    functions, statements = signals_of(clues) if clues else ({}, {})
    steps = clues.subject.steps if clues else {}
    latest_first = sorted((each for each in steps if each.can_be_watched), key=lambda each: -steps[each].last)
    is_fixed = {each.function: f"{each.file}::{each.function.name}" in fixed for each in latest_first}
    gaps = {
        each: min(
            (abs(line - own) for file, line in lines if file == each.file for own in each.lines), default=0
        )
        for each in latest_first
        if is_fixed[each.function]
    }
    nearest = min(gaps, key=gaps.__getitem__, default=None)
    beside = {
        each: gap <= max(1, gaps[nearest])
        for each, gap in gaps.items()
        if nearest and each.function is nearest.function
    }
    return {
        "function": Rows(case.package, [functions[each] for each in is_fixed], list(is_fixed.values())),
        "statement": Rows(case.package, [statements[each] for each in beside], list(beside.values())),
    }


def table_lines(tuning: Sequence[dict[str, Rows]]) -> Iterator[str]:
    yield HEADING
    for level, names in USED.items():
        yield f"\n[{level}]"
        for name, weight in zip(names, fit([each[level].choice(names) for each in tuning]), strict=True):
            yield f"{f'{name} = {weight:.2f}':26} # {MEANINGS[name]}"


def show(title: str, names: Sequence[str], tuning: Sequence[Rows], blind: Sequence[Rows]) -> None:
    choices = [each.choice(names) for each in tuning]
    found = [*cross_validated(choices)]
    if blind:
        found += [*totals([each.choice(names) for each in blind], fit(choices))]
    print(
        f"  {title:28}",
        *(f"{total:4.0f} {three:4.0f} {bits:6.1f}  " for total, three, bits in np.reshape(found, (-1, 3))),
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blind", type=Path, action="append", default=[], help="also score these cases")
    parser.add_argument("--each", action="store_true", help="also fit without each signal in turn")
    options = parser.parse_args()
    held_out = {case.package.lower() for case in recording.cases_in(BENCHMARKS / "pairs/blind.jsonl")}
    tuning = list(map(rows_of, recorded(TUNING, but=held_out)))
    blind = list(map(rows_of, recorded(options.blind)))
    TABLE.write_text("\n".join([*table_lines(tuning), ""]))
    print(f"First, top three and surprise: of {len(tuning)} cross-validated, then of {len(blind)} blind")
    for level, names in USED.items():
        print(f"The {level}")
        rows = [each[level] for each in tuning], [each[level] for each in blind]
        show("all signals", names, *rows)
        show("only ochiai", ["ochiai"], *rows)
        for left_out in names if options.each else ():
            show(f"without {left_out}", [name for name in names if name != left_out], *rows)


if __name__ == "__main__":
    main()
