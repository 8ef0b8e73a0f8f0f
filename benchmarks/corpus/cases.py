"""Load, prepare and verify corpus cases: real bugs in released PyPI packages."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import xml.etree.ElementTree as ET
from dataclasses import dataclass
from pathlib import Path

CACHE = Path(os.environ.get("CORPUS_CACHE", Path.home() / ".cache" / "bug-corpus"))
BUG_TEST = "test_reported.py"
PROBES = "test_probes.py"
KINDS = ("crash", "wrong-value", "missing-error", "hang")
TEST_TIMEOUT_S = 5  # only applied to cases of kind "hang"


@dataclass(frozen=True)
class Fix:
    file: str
    function: str
    lines: list[int]


@dataclass(frozen=True)
class Case:
    folder: Path
    package: str
    version: str
    fixed: str
    kind: str
    source: str
    condition: str
    tests: list[str]
    requires: list[str]
    fixes: list[Fix]
    good: str | None
    reference: dict[str, object] | None

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def pytest_options(self) -> list[str]:
        return [f"--timeout={TEST_TIMEOUT_S}"] if self.kind == "hang" else []


@dataclass(frozen=True)
class Checkout:
    root: Path
    python: Path


def load(folder: Path) -> Case:
    data = tomllib.loads((folder / "case.toml").read_text())
    if data["kind"] not in KINDS:
        raise ValueError(f"{folder.name}: kind must be one of {KINDS}")
    fixes = [Fix(**fix) for fix in data.pop("fix")]
    return Case(
        folder=folder.resolve(), fixes=fixes, **{"good": None, "reference": None, "requires": [], **data}
    )


def run(*command: object, cwd: Path | None = None) -> None:
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=cwd, capture_output=True, errors="replace")
    if done.returncode:
        raise RuntimeError(f"{' '.join(words)} failed:\n{(done.stdout + done.stderr)[-1500:]}")


def release(package: str, version: str) -> Path:
    """The unpacked source distribution, downloaded once."""
    target = CACHE / "releases" / f"{package}-{version}"
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
            run(
                "uv",
                "tool",
                "run",
                "-q",
                "pip",
                "download",
                "-q",
                "--no-deps",
                "--no-binary",
                package,
                "-d",
                scratch,
                f"{package}=={version}",
            )
            (archive,) = Path(scratch).iterdir()
            shutil.unpack_archive(archive, Path(scratch) / "tree")
            (tree,) = (Path(scratch) / "tree").iterdir()
            tree.rename(target)
    return target


def commit(root: Path, message: str) -> None:
    run("git", "add", "-A", cwd=root)
    run(
        "git",
        "-c",
        "user.name=corpus",
        "-c",
        "user.email=corpus@example.invalid",
        "commit",
        "-q",
        "--allow-empty",
        "-m",
        message,
        cwd=root,
    )


def prepare(case: Case, version: str | None = None) -> Checkout:
    """A clean git checkout of one release with the reported test, and a venv that imports it.

    Where the case names a good release, HEAD~1 is that release.
    """
    version = version or case.version
    recipe = repr(
        (case.package, version, case.good, case.requires, case.kind, (case.folder / BUG_TEST).read_text())
    )
    home = CACHE / "checkouts" / f"{case.name}-{version}-{hashlib.sha1(recipe.encode()).hexdigest()[:8]}"
    checkout = Checkout(home / "project", home / "venv" / "bin" / "python")
    if (home / "ready").exists():
        run("git", "checkout", "-q", ".", cwd=checkout.root)
        run("git", "clean", "-qfd", cwd=checkout.root)
        return checkout
    shutil.rmtree(home, ignore_errors=True)
    checkout.root.mkdir(parents=True)
    run("git", "init", "-q", "-b", "main", cwd=checkout.root)
    (checkout.root / ".git/info/exclude").write_text("__pycache__/\n*.egg-info/\n.pytest_cache/\n")
    history = [case.good, version] if case.good and version == case.version else [version]
    for step in history:
        run("git", "rm", "-rqf", "--ignore-unmatch", ".", cwd=checkout.root)
        shutil.copytree(release(case.package, step), checkout.root, dirs_exist_ok=True)
        shutil.copy(case.folder / BUG_TEST, checkout.root / BUG_TEST)
        (checkout.root / BUG_TEST).chmod(0o644)
        commit(checkout.root, f"{case.package} {step}")
    run("uv", "venv", "-q", "--python", sys.executable, home / "venv")
    extra = ["pytest-timeout"] if case.kind == "hang" else []
    run(
        "uv",
        "pip",
        "install",
        "-q",
        "--python",
        checkout.python,
        "-e",
        checkout.root,
        "pytest",
        *extra,
        *case.requires,
    )
    if subprocess.run(["git", "status", "--porcelain"], cwd=checkout.root, capture_output=True).stdout:
        run("git", "add", "-A", cwd=checkout.root)
        run(
            "git",
            "-c",
            "user.name=corpus",
            "-c",
            "user.email=corpus@example.invalid",
            "commit",
            "-q",
            "--amend",
            "--no-edit",
            cwd=checkout.root,
        )
    (home / "ready").touch()
    return checkout


def outcomes(
    case: Case, checkout: Checkout, *arguments: str, env: dict[str, str] | None = None
) -> dict[str, str]:
    """Run pytest and map each test to "passed", "failed" or "skipped"."""
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "report.xml"
        done = subprocess.run(
            [checkout.python, "-m", "pytest", "-q", f"--junitxml={report}", *case.pytest_options, *arguments],
            cwd=checkout.root,
            capture_output=True,
            errors="replace",
            timeout=300,
            env={**os.environ, **(env or {})},
        )
        if done.returncode not in (0, 1) or not report.exists():
            output = (done.stdout + done.stderr)[-1500:]
            raise RuntimeError(f"pytest {' '.join(arguments)} did not run:\n{output}")
        found = {}
        for test in ET.parse(report).iter("testcase"):
            tags = {child.tag for child in test}
            found[f"{test.get('classname')}::{test.get('name')}"] = (
                "failed" if tags & {"failure", "error"} else "skipped" if "skipped" in tags else "passed"
            )
        return found


def probe_outcomes(
    case: Case, checkout: Checkout, *arguments: str, env: dict[str, str] | None = None
) -> dict[str, str]:
    """Run the probes, which are in the checkout only for as long as they run."""
    placed = checkout.root / PROBES
    shutil.copy(case.folder / PROBES, placed)
    try:
        return outcomes(case, checkout, *arguments, PROBES, env=env)
    finally:
        placed.unlink()
        for compiled in checkout.root.glob("__pycache__/test_probes*"):
            compiled.unlink()


def verify(case: Case) -> str:
    """Check that the case is what it claims to be; return a summary or raise."""

    def count(results: dict[str, str], outcome: str) -> int:
        return list(results.values()).count(outcome)

    def require(holds: object, complaint: str) -> None:
        if not holds:
            raise RuntimeError(complaint)

    buggy, fixed = prepare(case), prepare(case, case.fixed)
    suite = outcomes(case, buggy, *case.tests, BUG_TEST)
    red = [test for test, outcome in suite.items() if outcome == "failed"]
    require(
        len(red) == 1 and "test_reported" in red[0], f"exactly the reported test must fail, not {red[:5]}"
    )
    for version in filter(None, (case.fixed, case.good)):
        require(
            set(outcomes(case, prepare(case, version), BUG_TEST).values()) == {"passed"},
            f"the reported test must pass on {version}",
        )
    probes = probe_outcomes(case, buggy)
    require(
        min(count(probes, "failed"), count(probes, "passed")) >= 6,
        f"need 6 failing and 6 passing probes, have {count(probes, 'failed')} and {count(probes, 'passed')}",
    )
    require(set(probe_outcomes(case, fixed).values()) == {"passed"}, f"every probe must pass on {case.fixed}")
    for fix in case.fixes:
        source = (buggy.root / fix.file).read_text().splitlines()
        require(fix.lines and max(fix.lines) <= len(source), f"{fix.file}: fix lines are out of range")
        require(
            any(f"def {fix.function.split('.')[-1]}(" in line for line in source),
            f"{fix.file} defines no {fix.function}",
        )
    return (
        f"{count(suite, 'passed')} green tests, "
        f"{count(probes, 'failed')} failing and {count(probes, 'passed')} passing probes"
    )
