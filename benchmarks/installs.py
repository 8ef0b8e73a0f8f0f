"""Does whyred reproduce a red run of a real project, with no input? Needs Docker, uv and Python 3.12.

    benchmarks/run installs [PACKAGE...] [-- WHYRED_FLAGS...]

Each source release gets a crash planted in one function. The log is that of plain pytest in an environment
made here, so it shows no steps: whyred has only the project's workflow to go by.
"""

import ast
import json
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path
from shutil import copytree
from typing import NamedTuple

sys.path.append(str(Path(__file__).parent / "corpus"))
import cases

FAULT = "[][0]"
WORKFLOW = (
    "on: pull_request\njobs:\n  test:\n    steps:\n      - run: {0} install\n      - run: {0} run pytest\n"
)


class Project(NamedTuple):
    package: str
    version: str
    runs_with: str
    file: str
    function: str
    tests: str
    needs: str = ""


LISTED = tomllib.loads(Path(__file__).with_suffix(".toml").read_text())["project"]
PROJECTS = [Project(**each) for each in LISTED]


def plant(path: Path, function: str) -> None:
    lines = path.read_text().splitlines(keepends=True)
    found = [each for each in ast.walk(ast.parse("".join(lines))) if getattr(each, "name", "") == function][
        -1
    ]
    assert isinstance(found, ast.FunctionDef)
    first = found.body[bool(ast.get_docstring(found))]
    lines.insert(first.lineno - 1, " " * first.col_offset + FAULT + "\n")
    path.write_text("".join(lines))


def red_run(project: Project, home: Path) -> Path:
    """A checkout whose last commit has the fault. Its log is beside it."""
    root = copytree(cases.release(project.package, project.version), home / "project")
    if not (root / ".github/workflows").exists():
        (root / ".github/workflows").mkdir(parents=True)
        (root / ".github/workflows/ci.yml").write_text(WORKFLOW.format(project.runs_with))
    cases.run("git", "init", "-q", cwd=root)
    cases.commit(root, "Base")
    cases.run("git", "tag", project.version, cwd=root)
    plant(root / project.file, project.function)
    cases.commit(root, "Fault")
    plain, python = copytree(root, home / "plain"), home / "venv/bin/python"
    cases.run("uv", "venv", "-q", "--python", "3.12", home / "venv")
    cases.run("uv", "pip", "install", "-q", "--python", python, "-e", plain, "pytest", *project.needs.split())
    with (home / "job.log").open("w") as log:
        subprocess.run([python, "-m", "pytest", "--maxfail=3", *project.tests.split()], cwd=plain, stdout=log)
    return root


def outcome(project: Project, flags: list[str]) -> str:
    with tempfile.TemporaryDirectory() as home:
        root = red_run(project, Path(home))
        command = [
            Path(sys.executable).with_name("whyred"),
            "explain",
            "--ci-log",
            "../job.log",
            "--base",
            "HEAD~1",
        ]
        done = subprocess.run(
            [*command, "--time-budget", "60", "--generated-tests", "0", "--json", "-", "-v", *flags],
            cwd=root,
            capture_output=True,
            text=True,
        )
    if done.returncode:
        return f"error: {done.stderr[-1500:]}"
    how = "as detected" if "Installing the project" in done.stderr else "by repeated steps"
    failure = (json.loads(done.stdout)["failures"] or [{"status": "not-reproduced"}])[0]
    if failure["status"] == "not-reproduced" or failure["error"] != "IndexError":
        return f"not reproduced, installed {how}: {done.stderr[-1500:]}"
    is_found = [each["file"] for each in failure["culprits"]] == [project.file]
    return f"reproduced, installed {how}, {'with the' if is_found else 'no'} culprit"


def main() -> None:
    arguments = [*sys.argv[1:], "--"]
    names, flags = arguments[: arguments.index("--")], arguments[arguments.index("--") + 1 : -1]
    for project in (each for each in PROJECTS if not names or each.package in names):
        started = time.monotonic()
        result = outcome(project, flags)
        print(
            f"| {project.package} | {project.runs_with} | {result} | {time.monotonic() - started:.0f} s |",
            flush=True,
        )


if __name__ == "__main__":
    main()
