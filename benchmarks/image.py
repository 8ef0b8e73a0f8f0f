"""Builds the action's image with no cache, in turns from each revision, and starts it once.

benchmarks/run image [REVISION...]

Without revisions: the last release and HEAD. BASE_IMAGE names another image to build on.
"""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

TOP = Path(__file__).parent.parent
ROUNDS = 3
TAG = "whyred-benchmark"
# What a build leaves uncompiled costs time here.
FIRST_USE = "import whyred.bot.action.entry, whyred.engine.method, github, docker, jinja2, sklearn.svm"


def seconds_of(command: list[str], given: bytes = b"") -> float:
    started = time.perf_counter()
    subprocess.run(command, input=given, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started


def measure(revision: str) -> tuple[float, float]:
    context = subprocess.run(["git", "archive", revision], cwd=TOP, capture_output=True, check=True).stdout
    base = [f"--build-arg=BASE_IMAGE={os.environ['BASE_IMAGE']}"] if "BASE_IMAGE" in os.environ else []
    build = seconds_of(["docker", "build", "--no-cache", "--network=host", *base, "--tag", TAG, "-"], context)
    start = seconds_of(["docker", "run", "--rm", "--entrypoint=/opt/whyred/bin/python", TAG, "-c", FIRST_USE])
    seconds_of(["docker", "rmi", TAG])
    return build, start


def main() -> None:
    revisions = sys.argv[1:] or ["b72500d", "HEAD"]
    rounds = [list(map(measure, revisions)) for _ in range(ROUNDS)]
    for revision, times in zip(revisions, zip(*rounds, strict=True), strict=True):
        build, start = map(statistics.median, zip(*times, strict=True))
        print(f"{revision}: built in {build:.1f} s, first imports {start:.1f} s (medians of {ROUNDS})")


if __name__ == "__main__":
    main()
