"""How the search for one culprit grows with the diff.

benchmarks/run hunks [HUNKS...] [--seconds OF_THE_TEST]

The red test runs every changed line and no green test tells them apart, so the order of the hunks is
no help. Each size is run with the culprit first, in the middle and last, at the default budget.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WHYRED = Path(sys.executable).with_name("whyred")
SIZES = (20, 200, 2000)
PER_MODULE = 20
TEST = """\
import importlib
import time

def test_total():
    time.sleep({seconds})
    modules = [importlib.import_module(f"part_{{n:04}}") for n in range({modules})]
    assert sum(step(1) for module in modules for step in module.STEPS) == {hunks}
"""


def write_project(root: Path, hunks: int, bodies: list[str], seconds: float) -> None:
    for module, start in enumerate(range(0, hunks, PER_MODULE)):
        numbers = range(start, min(hunks, start + PER_MODULE))
        steps = "".join(f"def step_{n}(x):\n    return {bodies[n]}\n\n\n" for n in numbers)
        names = ", ".join(f"step_{n}" for n in numbers)
        (root / f"part_{module:04}.py").write_text(f"{steps}STEPS = [{names}]\n")
    (root / "test_total.py").write_text(
        TEST.format(modules=math.ceil(hunks / PER_MODULE), hunks=hunks, seconds=seconds)
    )


def measure(hunks: int, culprit: int, test_seconds: float) -> tuple[int, float]:
    """The tries that the search took, and the seconds of the whole command."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        write_project(root, hunks, ["x"] * hunks, test_seconds)
        identity = ["-c", "user.name=benchmark", "-c", "user.email=benchmark@example.invalid"]
        for command in (["init", "-q"], ["add", "-A"], ["commit", "-qm", "Base"]):
            subprocess.run(["git", *identity, *command], cwd=root, check=True)
        write_project(root, hunks, ["x + 1" if n == culprit else "x * 1" for n in range(hunks)], test_seconds)
        started = time.perf_counter()
        command = [WHYRED, "explain", "--python", sys.executable, "--base", "HEAD", "--json", "-"]
        done = subprocess.run(command, cwd=root, capture_output=True, check=True)
        seconds = time.perf_counter() - started
    (failure,) = json.loads(done.stdout)["failures"]
    if [each["function"] for each in failure["culprits"]] != [f"step_{culprit}"]:
        raise SystemExit(f"With {hunks} hunks, the culprits are {failure['culprits']}.")
    return failure["undoing"]["tries"], seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=SIZES)
    parser.add_argument("--seconds", type=float, default=0, help="how long the red test takes")
    args = parser.parse_args()
    print("| Hunks | log2 | Tries: culprit first, middle, last | Slowest whole command |\n|---|---|---|---|")
    for hunks in args.sizes:
        tries, seconds = zip(
            *(measure(hunks, at, args.seconds) for at in (0, hunks // 2, hunks - 1)), strict=True
        )
        row = [f"{hunks:,}", f"{math.log2(hunks):.1f}", ", ".join(map(str, tries)), f"{max(seconds):.0f} s"]
        print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
