"""Times plain pytest, whyred and FauxPy's Ochiai, one after another, on each package's first mined case.

benchmarks/run speed [MANIFEST]

Prints totals only, so that a blind manifest stays blind.
"""

import json
import shlex
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

PAIRS = Path(__file__).parent / "pairs"
WHYRED = Path(sys.executable).with_name("whyred")
BUDGET = 30


class Checkout(NamedTuple):
    root: Path
    python: str
    tests: str

    @property
    def pytest(self) -> list[str]:
        return [self.python, "-m", "pytest", "-q", self.tests]


def prepare(manifest: Path, name: str, mode: str) -> Checkout:
    command = [sys.executable, str(PAIRS / "pairs"), "prepare", str(manifest), name, "--mode", mode]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    _, root, _, python, _, _, tests = shlex.split(printed.splitlines()[-1])
    return Checkout(Path(root), python, tests)


def timed(command: list[str], folder: Path) -> tuple[float, str]:
    started = time.perf_counter()
    try:
        output = subprocess.run(
            command, cwd=folder, capture_output=True, text=True, timeout=2 * BUDGET
        ).stdout
    except subprocess.TimeoutExpired:
        output = ""
    return time.perf_counter() - started, output


def time_fauxpy(checkout: Checkout, source: str) -> float | None:
    """None if it gives no ranking. It changes the checkout and its environment, so it comes last."""
    install = ["uv", "pip", "install", "-q", "--python", checkout.python, "fauxpy"]
    subprocess.run(install, capture_output=True, check=False)
    ranking = ["--src", source, "--family", "sbfl", "--granularity", "statement"]
    # Once to fill the caches, as the others have theirs.
    timed([*checkout.pytest, "--collect-only", *ranking], checkout.root)
    seconds, output = timed([*checkout.pytest, *ranking], checkout.root)
    return seconds if ".py" in output.partition("Ochiai")[2].partition("Dstar")[0] else None


def time_whyred(checkout: Checkout, mode: str) -> dict[str, float]:
    """The seconds of the whole command, of each step, and until it names a culprit."""
    report = checkout.root.parent / "report.json"
    options = ["--python", checkout.python, "--time-budget", str(BUDGET), "--json", str(report), "--verbose"]
    command = [
        str(WHYRED),
        "explain",
        *options,
        *(["--base", "HEAD~1"] * (mode == "pr")),
        "--",
        checkout.tests,
    ]
    seconds: dict[str, float] = {}
    started = time.perf_counter()
    with subprocess.Popen(
        command, cwd=checkout.root, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        for line in process.stderr or ():
            if "] Culprit:" in line:
                seconds.setdefault("until the culprit", time.perf_counter() - started)
    seconds["whole command"] = time.perf_counter() - started
    return seconds | {each["step"]: each["seconds"] for each in json.loads(report.read_text())["timings"]}


def measure(manifest: Path, case: dict[str, Any], mode: str) -> dict[str, float]:
    """Multiples of plain pytest's time."""
    try:
        checkout = prepare(manifest, case["name"], mode)
    except subprocess.CalledProcessError as error:
        print(f"{case['name']} is left out, since it cannot be prepared: {error.stderr[-300:]}", flush=True)
        return {}
    timed([*checkout.pytest, "--collect-only"], checkout.root)
    plain, _ = timed(checkout.pytest, checkout.root)
    seconds = time_whyred(checkout, mode)
    if fauxpy := time_fauxpy(checkout, case["source"]):
        seconds |= {"FauxPy, where it ranks": fauxpy, "whyred, on those": seconds["whole command"]}
    return {name: value / plain for name, value in seconds.items()}


def main() -> None:
    manifest = Path(sys.argv[1]) if sys.argv[1:] else PAIRS / "blind.jsonl"
    cases = map(json.loads, reversed(manifest.read_text().splitlines()))
    firsts = {case["package"]: case for case in cases}.values()
    for mode in ("pr", "report"):
        ratios = defaultdict(list)
        for case in firsts:
            for name, ratio in measure(manifest, case, mode).items():
                ratios[name].append(ratio)
        print(f"{mode} mode, medians over plain pytest:")
        for name, each in ratios.items():
            print(
                f"  {name:24} {statistics.median(each):5.1f}x in {len(each)} of {len(firsts)} cases",
                flush=True,
            )


if __name__ == "__main__":
    main()
