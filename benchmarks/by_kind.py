"""Counts the marks in files from `corpus score --out`, by kind of failure."""

import json
import sys
from pathlib import Path

MARKS = ("explained", "located", "confirmed", "overclaims", "error")

for name in sys.argv[1:]:
    scores = json.loads(Path(name).read_text())
    print(name)
    for kind in (*sorted({score["kind"] for score in scores}), "all"):
        chosen = [score for score in scores if kind in (score["kind"], "all")]
        counts = ", ".join(f"{mark} {sum(score[mark] for score in chosen)}" for mark in MARKS)
        print(f"  {kind:14} of {len(chosen):2}: {counts}")
