"""How whyred's cost grows, on small made-up projects.

benchmarks/run scaling [fork slow suite many heavy large]
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from whyred.engine import Options
from whyred.engine.budget import Budget
from whyred.engine.lab.client import Probe
from whyred.engine.lab.experiments import Lab
from whyred.engine.lab.local import LocalLauncher
from whyred.engine.runs import Case, Change, Job, Location, Point

WHYRED = Path(sys.executable).with_name("whyred")
SHOP = """\
def share(total, people):
    guests = people - 3
    return total // guests if guests >= 0 else total
"""
HEADER = "import time\nimport pytest\nimport shop\n\ndef test_green():\n    assert shop.share(12, 5) == 6\n\n"
RED = "def test_red():\n    shop.share(12, 3)\n"
FORKS = 300
BARE_FORKS = f"""
import os
def test_bare():
    started = time.perf_counter()
    for _ in range({FORKS}):
        if not (pid := os.fork()):
            os._exit(0)
        os.waitpid(pid, 0)
    raise SystemError((time.perf_counter() - started) / {FORKS})
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:.0f} MB"


def _tree_megabytes(pid: int) -> float:
    """Proportional set size, which counts the pages that forks share once."""
    try:
        tasks = Path(f"/proc/{pid}/task").glob("*/children")
        children = [int(child) for task in tasks for child in task.read_text().split()]
        own = Path(f"/proc/{pid}/smaps_rollup").read_text().partition("Pss:")[2].split()
    except OSError:
        return 0.0
    return int(own[0] if own else 0) / 1024 + sum(map(_tree_megabytes, children))


def measure(root: Path, *command: object) -> Cost:
    started, peak = time.perf_counter(), [0.0]
    process = subprocess.Popen(
        list(map(str, command)), cwd=root, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )

    def watch() -> None:
        while process.returncode is None:
            peak.append(_tree_megabytes(process.pid))
            time.sleep(0.2)

    threading.Thread(target=watch, daemon=True).start()
    output, _ = process.communicate()
    return Cost(time.perf_counter() - started, max(peak), output)


def plain(root: Path) -> Cost:
    return measure(root, sys.executable, "-m", "pytest", "-q", "--tb=no")


def whyred(root: Path, *options: str) -> str:
    cost = measure(root, WHYRED, "explain", "--python", sys.executable, "--json", "-", *options)
    failure = json.loads(cost.output)["failures"][0]
    said = [f"{each['fails_when']} ({each['evidence']})" for each in failure["explanations"][:1]]
    return f"{cost}, {failure['effort']['experiments']} experiments, {said or 'unexplained'}"


def project(root: Path, tests: str, shop: str = SHOP) -> Path:
    (root / "shop.py").write_text(shop)
    (root / "test_shop.py").write_text(HEADER + tests)
    return root


def fork(root: Path) -> None:
    options, budget = Options(root=project(root, RED + BARE_FORKS), python=sys.executable), Budget.of(60)
    probe = Probe(LocalLauncher(root, sys.executable), options)
    try:
        probe.collected(budget)
        lab, at = Lab(probe, cores=1, hang_limit=10), Location("shop.py", 3)
        ((bare,),) = lab.unchanged([["test_shop.py::test_bare"]], budget, 30)
        setup = lab.prepare([Point(at)], budget)
        jobs = [Job(Case("test_shop.py::test_red"), Change(at, (("guests", str(n)),))) for n in range(FORKS)]
        started = time.perf_counter()
        lab.run(jobs, budget, setup)
        ours, theirs = (
            (time.perf_counter() - started) / FORKS,
            float(bare.error.message if bare.error else "nan"),
        )
    finally:
        probe.close()
    print(f"one experiment {ours * 1000:.1f} ms, a bare fork {theirs * 1000:.1f} ms: {ours / theirs:.1f}x")


def slow(root: Path) -> None:
    fixture = "@pytest.fixture\ndef slow():\n    time.sleep(2)\n\n" + RED.replace("()", "(slow)", 1)
    print("2 s of set-up:", whyred(project(root, fixture)))
    print("2 s of work:  ", whyred(project(root, RED.replace("    shop", "    time.sleep(2)\n    shop"))))


def suite(root: Path) -> None:
    project(root, RED)
    for size in (2_000, 20_000):
        for module in range(size // 100):
            tests = (f"def test_{n}():\n    assert sum(range({n})) >= 0\n" for n in range(100))
            (root / f"test_other_{module}.py").write_text("\n".join(tests))
        plain(root)
        print(f"{size} tests: pytest {plain(root)}; whyred {whyred(root)}")
        print("  given the red test's id:", whyred(root, "--red", "test_shop.py::test_red"))


def many(root: Path) -> None:
    for count in (1, 500):
        project(
            root,
            f"@pytest.mark.parametrize('n', range({count}))\ndef test_red(n):\n    shop.share(n + 12, 3)\n",
        )
        print(f"{count} red: pytest {plain(root)}; whyred {whyred(root)}")


def heavy(root: Path) -> None:
    busy = "    for step in range(5_000_000):\n        odd = step & 1\n"
    for name, work in (
        ("10 million lines", busy),
        ("a 100 MB object", "    table = list(range(2_600_000))\n"),
    ):
        project(root, RED, SHOP.replace("    guests =", f"{work}    guests =", 1))
        print(f"{name}: pytest {plain(root)}; whyred {whyred(root)}")


def large(root: Path) -> None:
    def crowd(folder: Path, count: int, size: int) -> None:
        folder.mkdir(parents=True)
        content = os.urandom(size)
        for number in range(count):
            (folder / f"{number}.dat").write_bytes(content)

    layouts = {
        "nothing else": [],
        "100,000 files in 1,000 folders": [(f"part{number}", 100, 500) for number in range(1000)],
        "100,000 files in one folder": [("data", 100_000, 500)],
        "2 GB of data in 2,000 files": [("data", 2000, 1 << 20)],
    }
    for name, folders in layouts.items():
        with tempfile.TemporaryDirectory(dir=root) as checkout:
            for folder, count, size in folders:
                crowd(Path(checkout, folder), count, size)
            os.sync()
            options = Options(project(Path(checkout), RED), sys.executable, ("test_shop.py",))
            started = time.perf_counter()
            probe = Probe(LocalLauncher(options.root, sys.executable), options)
            try:
                probe.collected(Budget.of(120))
                seconds = time.perf_counter() - started
            finally:
                probe.close()
            whole = whyred(options.root, "--", "test_shop.py")
            print(f"{name}: tests collected in {seconds:.1f} s; whyred {whole}")


def main() -> None:
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    known: dict[str, Callable[[Path], None]] = {
        each.__name__: each for each in (fork, slow, suite, many, heavy, large)
    }
    for name in sys.argv[1:] or known:
        with tempfile.TemporaryDirectory() as folder:
            known[name](Path(folder))


if __name__ == "__main__":
    main()
