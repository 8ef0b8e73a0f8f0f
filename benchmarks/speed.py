"""Times plain pytest, whyred and FauxPy's Ochiai on the corpus, one after another for each bug.

.venv/bin/python benchmarks/speed.py [CASE_FOLDER...]
"""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

CORPUS = Path(__file__).parent / "corpus"
sys.path.insert(0, str(CORPUS))
import cases  # noqa: E402

WHYRED = Path(sys.executable).with_name("whyred")
BUDGET = 60


def timed(command: list[object], folder: Path) -> tuple[float, str]:
    started = time.perf_counter()
    try:
        words = list(map(str, command))
        output = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=2 * BUDGET).stdout
    except subprocess.TimeoutExpired:
        output = ""
    return time.perf_counter() - started, output


def time_fauxpy(case: cases.Case, checkout: cases.Checkout, selection: list[str]) -> float | None:
    """None if it gives no ranking. It gets a copy, since it writes beside the project."""
    with tempfile.TemporaryDirectory() as scratch:
        root, python = Path(scratch, "project"), Path(scratch, "venv/bin/python")
        shutil.copytree(checkout.root, root)
        cases.run("uv", "venv", "-q", "--python", sys.executable, python.parent.parent)
        for packages in (["fauxpy"], ["-e", root, *case.requires]):
            cases.run("uv", "pip", "install", "-q", "--python", python, *packages)
        parts = Path(case.fixes[0].file).parts
        source = Path(*parts[: 2 if parts[0] == "src" else 1])
        command = [python, "-m", "pytest", "-q", *selection]
        ranking = ["--src", source, "--family", "sbfl", "--granularity", "statement"]
        # Once to fill the bytecode caches, as the others have theirs.
        timed([*command, "--collect-only", *ranking], root)
        seconds, output = timed([*command, *ranking], root)
        return seconds if ".py" in output.partition("Ochiai")[2].partition("Dstar")[0] else None


def time_whyred(
    case: cases.Case, checkout: cases.Checkout, selection: list[str]
) -> tuple[float, dict[str, float]]:
    base = ["--base", "HEAD~1"] if case.good else []
    options = ["--python", checkout.python, "--time-budget", BUDGET, "--json", "-", *base]
    seconds, output = timed([WHYRED, "explain", *options, "--", *selection], checkout.root)
    return seconds, {each["step"]: each["seconds"] for each in json.loads(output)["timings"]}


def main() -> None:
    ours, paired, steps = [], [], defaultdict(list)
    for folder in list(map(Path, sys.argv[1:])) or sorted((CORPUS / "cases").iterdir()):
        case = cases.load(folder)
        checkout, selection = cases.prepare(case), [*case.pytest_options, *case.tests, cases.BUG_TEST]
        pytest = [checkout.python, "-m", "pytest", "-q", *selection]
        timed([*pytest, "--collect-only"], checkout.root)
        plain, _ = timed(pytest, checkout.root)
        whyred, split = time_whyred(case, checkout, selection)
        fauxpy = time_fauxpy(case, checkout, selection)
        ours.append((whyred, whyred / plain))
        paired += [(whyred / plain, fauxpy / plain)] if fauxpy else []
        for step, seconds in split.items():
            steps[step].append(seconds)
        theirs = f"{fauxpy:5.1f} s" if fauxpy else "no ranking"
        print(f"{case.name:45} pytest {plain:4.1f} s  whyred {whyred:5.1f} s  FauxPy {theirs}", flush=True)
    seconds, ratio = map(statistics.median, zip(*ours, strict=True))
    print(f"whyred on {len(ours)} bugs: median {seconds:.1f} s, {ratio:.1f}x pytest")
    if paired:
        whyred, fauxpy = map(statistics.median, zip(*paired, strict=True))
        print(f"on the {len(paired)} that FauxPy ranks: whyred {whyred:.1f}x, FauxPy {fauxpy:.1f}x")
    for step, times in steps.items():
        print(f"  {step:11} median {statistics.median(times):.2f} s in the {len(times)} runs that have it")


if __name__ == "__main__":
    main()
