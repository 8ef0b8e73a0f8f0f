"""Tiny projects for the engine's tests."""

import hashlib
import os
import subprocess
import sys
import textwrap
from pathlib import Path

from whyred.engine import Options, explain

REPOSITORY = Path(__file__).parent.parent

STATES_ONLY = frozenset({"generation", "rescue"})

# A crash with a sharp boundary, for tests whose subject is the surroundings and not the bug.
SHARE = """
    def share(total, people):
        guests = people - 3
        return total // guests if guests >= 0 else total
"""
SHARE_TESTS = """
    from shop import share

    def test_red():
        assert share(12, 3) == 12

    def test_green():
        assert share(12, 5) == 6
"""


class Project:
    def __init__(self, root):
        self.root = root
        root.mkdir(parents=True, exist_ok=True)

    def write(self, files=None, **modules):
        """`modules` are given without .py. Text is dedented and loses its first newline."""
        for name, content in {
            **{f"{name}.py": text for name, text in modules.items()},
            **(files or {}),
        }.items():
            path = self.root / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, str):
                content = textwrap.dedent(content).removeprefix("\n").encode()
            path.write_bytes(content)
        return self

    def git(self, *arguments):
        identity = ["-c", "user.name=tests", "-c", "user.email=tests@example.invalid"]
        done = subprocess.run(["git", *identity, *arguments], cwd=self.root, capture_output=True, check=True)
        return done.stdout.decode().strip()

    def run(self, *command):
        return subprocess.run(command, cwd=self.root, capture_output=True, text=True).stdout

    def commit(self):
        if not (self.root / ".git").exists():
            self.git("init", "-q")
        self.git("add", "-A")
        self.git("commit", "-qm", "change")
        return self.git("rev-parse", "HEAD")

    def report(self, *pytest_args, **options):
        # Fewer generated tests than by default keep the suite quick.
        settings = {"python": sys.executable, "generated_tests": 80, **options}
        report = explain(Options(root=self.root, pytest_args=pytest_args, **settings))
        assert not [note for note in report.notes if "whyred itself failed" in note]
        return report

    def failure(self, *pytest_args, **options):
        (failure,) = self.report(*pytest_args, **options).failures
        return failure

    def explanation(self, *pytest_args, **options):
        failure = self.failure(*pytest_args, **options)
        assert failure.status == "explained", failure
        return failure.explanations[0]

    def best_guess(self, *pytest_args, **options):
        """The first condition, whether confirmed or only a lead."""
        failure = self.failure(*pytest_args, **options)
        return (failure.explanations + failure.leads)[0]

    def states(self, *pytest_args, **options):
        """The explanation from experiments on state alone, which is quickest."""
        return self.explanation(*pytest_args, without=STATES_ONLY, **options)


def fingerprint(folder):
    """Every path below `folder`, with its mode and content."""
    return {
        str(path.relative_to(folder)): (
            path.lstat().st_mode,
            path.is_file() and hashlib.sha1(path.read_bytes()).digest(),
        )
        for path in folder.rglob("*")
    }


def make_venv(folder, python, *packages):
    uv = [sys.executable, "-m", "uv", "-q"]
    subprocess.run([*uv, "venv", "--python", python, folder], check=True)
    executable = str(folder / "bin" / "python")
    if packages:
        subprocess.run(
            [*uv, "pip", "install", "--compile-bytecode", "--python", executable, *packages], check=True
        )
    return executable


def find_interpreter(version):
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")) / "versions"
    for candidate in [*map(str, sorted(pyenv.glob(f"{version}.*/bin/python"))), f"python{version}"]:
        try:
            if subprocess.run([candidate, "-V"], capture_output=True).returncode == 0:
                return candidate
        except OSError:
            continue
    return None


def agrees(condition, expected, **ranges):
    """Whether two conditions are true for the same values of the named variables."""
    grid = [{}]
    for name, values in ranges.items():
        grid = [{**point, name: value} for point in grid for value in values]
    return all(bool(eval(condition, dict(point))) == bool(eval(expected, dict(point))) for point in grid)


def broken(project, code, edit, tests, **options):
    """The failure that an edit of the module `m` causes."""
    project.write(m=code, test_m="import m\n" + tests).commit()
    return project.write(m=code.replace(*edit)).failure(base="HEAD", **options)
