"""Which lines each test runs, and Ochiai's suspiciousness from that."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from whyred.engine.budget import Budget
from whyred.engine.lab.experiments import Lab
from whyred.engine.project.source import Sources
from whyred.engine.reproduce.survey import Survey
from whyred.engine.runs import Case, Line, Run

MOST_GREEN = 500
# Of the limit for a hang. Coverage slows a test down, and one is worth little among hundreds.
SLOWEST_GREEN_SHARE = 0.12


@dataclass(frozen=True)
class Spectrum:
    run: Run
    lines: frozenset[Line]


@dataclass(frozen=True)
class Spectra:
    """The lines that some of the tests run."""

    red: Mapping[str, frozenset[Line]]
    measure_green: Callable[[], Mapping[str, frozenset[Line]]] = dict

    @cached_property
    def green(self) -> Mapping[str, frozenset[Line]]:
        """Measured when first asked for, which may be after the culprit is known."""
        return self.measure_green()

    def without_green(self) -> "Spectra":
        return Spectra(self.red)

    def suspicion_in(self, test: str) -> Mapping[Line, float]:
        return ochiai([self.red[test]], self.green.values()) if test in self.red else {}


def measure(
    lab: Lab, cases: Sequence[Case], files: list[str] | None, budget: Budget, limit: float
) -> dict[Case, Spectrum]:
    """Run the cases under coverage.py, spread over the cores. Those that time does not reach are left out."""
    sequences = [cases[share] for share in lab.shares(len(cases), 16)]
    results = lab.in_sequence(sequences, budget, limit, cover=files, stop_after=budget.left * 0.6)
    return {
        case: Spectrum(run, lines)
        for sequence, (runs, spectra) in zip(sequences, results, strict=True)
        for case, run, lines in zip(sequence, runs, spectra, strict=False)
    }


def _words(text: str) -> set[str]:
    return set(re.findall(r"[a-z]{3,}", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())) - {
        "test",
        "tests",
    }


def related_tests(
    sources: Sources, survey: Survey, red: Sequence[str], lines: frozenset[Line], slowest: float
) -> list[str]:
    """The tests most likely to run the same code as the red ones, going by names, in their own order."""
    candidates = [
        test
        for test in survey.collected
        if test not in survey.runs
        or (survey.runs[test].outcome == "pass" and survey.runs[test].seconds < slowest)
    ]
    if len(candidates) <= MOST_GREEN:
        return candidates
    functions = {f"{line.file} {sources.function_name(line)}" for line in lines}
    wanted = _words(" ".join([*functions, *red[:20]]))
    red_files = {test.partition("::")[0] for test in red}
    names = {test: test.partition("[")[0] for test in candidates}
    shared = {name: _words(name) & wanted for name in set(names.values())}
    rarity = Counter(word for words in shared.values() for word in words)
    closeness = {
        name: math.fsum(1 / math.sqrt(rarity[word]) for word in words)
        + (name.partition("::")[0] in red_files)
        for name, words in shared.items()
    }
    # One function's thousand parameter sets must not crowd out the others.
    siblings: Counter[str] = Counter()
    worth = {}
    for test, name in names.items():
        siblings[name] += 1
        worth[test] = closeness[name] / (1 + siblings[name] / 20)
    chosen = set(sorted(candidates, key=lambda test: -worth[test])[:MOST_GREEN])
    return [test for test in candidates if test in chosen]


def green_spectra(
    lab: Lab, sources: Sources, survey: Survey, red: Iterable[frozenset[Line]], budget: Budget
) -> dict[str, frozenset[Line]]:
    """The lines of the related green tests, within the files that the red ones ran."""
    if not (lines := frozenset[Line]().union(*red)):
        return {}
    slowest = max(0.2, lab.hang_limit * SLOWEST_GREEN_SHARE)
    cases = [Case(test) for test in related_tests(sources, survey, survey.red, lines, slowest)]
    files = sorted({line.file for line in lines})
    measured = measure(lab, cases, files, budget, min(lab.hang_limit, budget.left / 2))
    return {case.test: each.lines for case, each in measured.items() if each.run.outcome == "pass"}


def ochiai(failing: Sequence[frozenset[Line]], passing: Iterable[frozenset[Line]]) -> Mapping[Line, float]:
    failed = Counter(line for lines in failing for line in lines)
    passed = Counter(line for lines in passing for line in lines if line in failed)
    return {line: count / math.sqrt(len(failing) * (count + passed[line])) for line, count in failed.items()}
