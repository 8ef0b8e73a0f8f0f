"""Judge an explanation against a case's real fix and its probes."""

from __future__ import annotations

import ast
import json
import shutil
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cases
from cases import Case, Checkout

PREDICTS_AT = 0.9
OVERCLAIMS_BELOW = 0.8
MISLEADS_BELOW = 0.75
LONGEST_CONDITION = 160
WIDEST_PLACE = 40

Place = dict[str, Any]


@dataclass
class Score:
    case: str
    kind: str
    explained: bool = False
    located: bool = False
    located_top3: bool = False
    accuracy: float = 0.0
    predicts: bool = False
    confirmed: bool = False
    overclaims: bool = False
    misleads: bool = False
    seconds: float = 0.0
    pytest_seconds: float = 0.0
    said: str = "no explanation"
    error: bool = False


def function_at(root: Path, file: str, line: int) -> tuple[str, int]:
    """The file and first line of the innermost function around a line (0 outside any)."""
    tree = ast.parse((root / file).read_bytes() if file.endswith(".py") else "")
    starts = [
        node.lineno
        for node in ast.walk(tree)
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef))
        and node.lineno <= line <= (node.end_lineno or 0)
    ]
    return Path(file).as_posix(), max(starts, default=0)


def fixed_functions(case: Case, root: Path) -> set[tuple[str, int]]:
    found = set()
    for fix in case.fixes:
        named = [
            node
            for node in ast.walk(ast.parse((root / fix.file).read_bytes()))
            if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef))
            and node.name == fix.function.split(".")[-1]
        ]
        nearest = min(
            named,
            key=lambda node: min(
                max(node.lineno - line, line - (node.end_lineno or 0), 0) for line in fix.lines
            ),
        )
        found.add((fix.file, nearest.lineno))
    return found


def watch(case: Case, checkout: Checkout, explanation: Place) -> tuple[list[str], list[str]]:
    """Outcomes and verdicts of the reported test, then of each probe, while the condition is watched.

    A verdict is "true" if the condition held at any visit, else "false", "error" or "unreached".
    """
    at = explanation.get("at", "line")
    if at not in ("line", "return"):
        raise ValueError(f'"at" must be "line" or "return", not {at!r}')
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copy(Path(__file__).with_name("corpus_watch.py"), scratch)
        out = Path(scratch) / "verdicts.json"
        spec = {
            "path": str(checkout.root / explanation["file"]),
            "line": explanation["line"],
            "at": at,
            "fails_when": explanation["fails_when"],
            "out": str(out),
        }
        env = {"PYTHONPATH": scratch, "CORPUS_WATCH": json.dumps(spec)}
        # Native tracebacks: pytest's own can crash on a timeout raised inside a trace function.
        options = ("-p", "corpus_watch", "--tb=native")
        outcomes = list(cases.outcomes(case, checkout, *options, cases.BUG_TEST, env=env).values())
        verdicts = list(json.loads(out.read_text()).values())
        outcomes += cases.probe_outcomes(case, checkout, *options, env=env).values()
        verdicts += json.loads(out.read_text()).values()
        return outcomes, verdicts


def functions_of(root: Path, place: Place) -> frozenset[tuple[str, int]]:
    """The functions that a place touches. A range wider than any fix counts as its first line."""
    if not (root / place["file"]).is_file():
        return frozenset()
    first, last = place["line"], place.get("end_line") or 0
    lines = range(first, last + 1) if 0 < last - first < WIDEST_PLACE else [first]
    return frozenset(function_at(root, place["file"], line) for line in lines)


def judge(
    case: Case,
    checkout: Checkout,
    explanations: list[Place],
    suspects: list[Place],
    culprits: Sequence[Place] = (),
) -> Score:
    score = Score(case.name, case.kind)
    places = list(
        dict.fromkeys(functions_of(checkout.root, place) for place in [*culprits, *explanations, *suspects])
    )
    hits = [bool(place & fixed_functions(case, checkout.root)) for place in places[:3]]
    score.located, score.located_top3 = any(hits[:1]), any(hits)
    if not explanations:
        return score
    best = explanations[0]
    score.said = f"{best['file']}:{best['line']}  {best['fails_when']}"
    score.confirmed = best.get("evidence") == "confirmed"
    outcomes = list(cases.probe_outcomes(case, checkout).values())
    (_, *watched_outcomes), (on_reported, *verdicts) = watch(case, checkout, best)
    pairs = list(zip(outcomes, verdicts, strict=True))
    red = [verdict for outcome, verdict in pairs if outcome == "failed"]
    green = [verdict for outcome, verdict in pairs if outcome == "passed"]
    caught, false_alarms = red.count("true"), green.count("true")
    score.accuracy = round((caught / len(red) + 1 - false_alarms / len(green)) / 2, 6)
    sound = on_reported == "true" and watched_outcomes == outcomes
    # A condition on a line that only failing runs reach tells nothing that the traceback does not.
    score.predicts = (
        sound
        and score.accuracy >= PREDICTS_AT
        and "false" in green
        and len(best["fails_when"]) <= LONGEST_CONDITION
    )
    score.overclaims = (
        score.confirmed
        and not score.predicts
        and (not sound or caught < OVERCLAIMS_BELOW * (caught + false_alarms))
    )
    score.misleads = not sound or score.accuracy < MISLEADS_BELOW
    reference: Place | None = case.reference
    beside_reference = bool(
        reference and functions_of(checkout.root, best) == functions_of(checkout.root, reference)
    )
    score.explained = score.predicts and (score.located or beside_reference)
    return score


def score_reference(case: Case) -> Score:
    return judge(case, cases.prepare(case), [case.reference] if case.reference else [], [])


def score_tool(case: Case, tool: list[str], budget: int, use_base: bool) -> Score:
    checkout = cases.prepare(case)
    selection = [*case.pytest_options, *case.tests, cases.BUG_TEST]
    started = time.perf_counter()
    cases.outcomes(case, checkout, *case.tests, cases.BUG_TEST)
    pytest_seconds = time.perf_counter() - started
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "report.json"
        base = ["--base", "HEAD~1"] if use_base and case.good else []
        started = time.perf_counter()
        done = subprocess.run(
            [
                *tool,
                "explain",
                "--python",
                str(checkout.python),
                "--json",
                str(report),
                "--time-budget",
                str(budget),
                *base,
                "--",
                *selection,
            ],
            cwd=checkout.root,
            capture_output=True,
            errors="replace",
            timeout=budget * 2 + 30,
        )
        seconds = time.perf_counter() - started
        if not report.exists():
            raise RuntimeError(f"no report, exit {done.returncode}: {done.stderr[-300:]}")
        failures = json.loads(report.read_text())["failures"]
    reported = [failure for failure in failures if any(cases.BUG_TEST in test for test in failure["tests"])]
    if not reported:
        raise RuntimeError("the report does not hold the failing test")
    failure = reported[0]
    score = judge(
        case, cases.prepare(case), failure["explanations"], failure["suspects"], failure.get("culprits", ())
    )
    score.seconds, score.pytest_seconds = seconds, pytest_seconds
    return score
