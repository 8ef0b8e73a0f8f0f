"""Find red builds, and their true fixes, between two releases of a package."""

import ast
import itertools
import json
import os
import random
import re
import shutil
import subprocess
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import cases

MAX_LINES, MAX_HUNKS, MAX_BYSTANDERS, PER_PAIR, PER_PACKAGE = 40, 4, 25, 3, 6
MAX_DIFF, SEARCHES, SEARCH_RUNS, BYSTANDER_RUNS = 160, 5, 20, 8  # bounds on the effort
DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
TEST_FILE = re.compile(r"(test_\w*|\w*_tests?|tests?)\.py")
TEST_CODE = re.compile(rf"(^|/)((tests?|testing|testsuite)/|({TEST_FILE.pattern}|conftest\.py)$)")


class Hunk(NamedTuple):
    file: str
    old: int  # lines [old:old_end] of OLD became [new:new_end] of NEW
    old_end: int
    new: int
    new_end: int


class Case(NamedTuple):
    name: str
    package: str
    old: str
    new: str
    source: str
    requires: list[str]
    tests: list[str]
    kind: str
    scope: str
    functions: list[str]
    fix: list[Hunk]
    bystanders: list[Hunk]


def lines(path: Path) -> list[bytes]:
    return re.findall(rb"[^\n]*\n|[^\n]+", path.read_bytes()) if path.is_file() else []


def owners(file: str, text: bytes) -> dict[int, str]:
    """For each line that is in a function, the innermost one, as `file::Class.function`."""

    def visit(parent: ast.AST, prefix: str) -> Iterator[tuple[int, str]]:
        for node in ast.iter_child_nodes(parent):
            if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
                first = min([node.lineno, *(decorator.lineno for decorator in node.decorator_list)])
                yield from ((line, prefix + node.name) for line in range(first, (node.end_lineno or 0) + 1))
            yield from visit(node, f"{prefix}{node.name}." if isinstance(node, DEFINITIONS) else prefix)

    return dict(visit(ast.parse(text), f"{file}::")) if file.endswith(".py") else {}


def find_source(tree: Path, name: str) -> Path:
    stem = Path(name).stem.lower().replace("-", "_")
    for path in filter(
        Path.exists, (tree / top / (stem + end) for top in ("src", "lib", ".") for end in ("", ".py"))
    ):
        return path
    raise RuntimeError(f"{tree.name} has no {stem}: name the folder with --source")


class Pair:
    """A copy of NEW in which any hunks of the source diff can be undone."""

    def __init__(self, package: str, old: str, new: str, source: str, folder: str) -> None:
        self.old, self.new = cases.release(package, old), cases.release(package, new)
        self.source = find_source(self.new, source).relative_to(self.new).as_posix()
        self.home, self.touched = cases.CACHE / "pairs" / folder, set[str]()
        self.root, self.python = self.home / "project", self.home / "venv/bin/python"
        self.server: subprocess.Popen[str] | None = None

    def install(self, requires: list[str]) -> None:
        shutil.rmtree(self.home, ignore_errors=True)
        shutil.copytree(self.new, self.root, symlinks=True)
        cases.run("uv", "venv", "-q", "--python", sys.executable, self.home / "venv")
        cases.run("uv", "pip", "install", "-q", "--python", self.python, "-e", self.root, "pytest", *requires)

    def sides(self, file: str) -> tuple[Path, Path]:
        return find_source(self.old, self.source) / Path(file).relative_to(self.source), self.new / file

    def hunks(self) -> Iterator[Hunk]:
        for file in sorted(
            {
                (self.source / path.relative_to(top)).as_posix()
                for top in self.sides(self.source)
                for path in [top, *top.rglob("*")]
                if path.is_file()
            }
        ):
            old, new = (path if path.is_file() else Path(os.devnull) for path in self.sides(file))
            if not TEST_CODE.search(file) and old.read_bytes() != new.read_bytes():
                diff = subprocess.run(
                    [
                        "git",
                        "diff",
                        "--no-index",
                        "--no-color",
                        "--no-ext-diff",
                        "--histogram",
                        "-U0",
                        old,
                        new,
                    ],
                    capture_output=True,
                ).stdout  # binary files have no hunks
                for header in re.findall(rb"(?m)^@@ -(\d+),?(\d*) \+(\d+),?(\d*) @@", diff):
                    a, m, b, n = (int(number or 1) for number in header)
                    yield Hunk(file, a - bool(m), a - bool(m) + m, b - bool(n), b - bool(n) + n)

    def text(self, file: str, undone: list[Hunk]) -> bytes:
        old, new = map(lines, self.sides(file))
        for hunk in sorted((hunk for hunk in undone if hunk.file == file), reverse=True):
            new[hunk.new : hunk.new_end] = old[hunk.old : hunk.old_end]
        return b"".join(new)

    def undo(self, undone: list[Hunk]) -> bool:
        """Make the tree NEW less these hunks; False if that does not parse."""
        self.touched |= {hunk.file for hunk in undone}
        for file in self.touched:
            path, text = self.root / file, self.text(file, undone)
            if not text and not all(side.exists() for side in self.sides(file)):
                path.unlink(missing_ok=True)
            elif not path.exists() or path.read_bytes() != text:
                try:
                    ast.parse(text if file.endswith(".py") else "")
                except (SyntaxError, ValueError):
                    return False
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(text)
                os.utime(path, (0, zlib.crc32(text) >> 2))  # cached bytecode is valid for this text alone
        return True

    def run(self, undone: list[Hunk], *tests: str) -> tuple[set[str], dict[str, list[str]]]:
        """The green tests, and each red one's error, message and raising file. Neither if the run broke."""
        if not self.undo(undone):
            return set(), {}
        self.server = self.server or subprocess.Popen(
            [self.python, Path(__file__).with_name("pairs_probe.py")],
            cwd=self.root,
            text=True,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONDONTWRITEBYTECODE": ""},
        )
        assert self.server.stdin and self.server.stdout
        print(json.dumps(tests), file=self.server.stdin, flush=True)
        green, red = json.loads(self.server.stdout.readline())
        return set(green) - set(red), red


def position(hunk: Hunk, undone: list[Hunk]) -> int:
    """How many lines precede a hunk once these are undone."""
    return hunk.new + sum(
        h.old_end - h.old - (h.new_end - h.new) for h in undone if h.file == hunk.file and h < hunk
    )


def fixed_functions(pair: Pair, fix: list[Hunk]) -> Iterator[str | None]:
    """The function around each changed line. One that the fix only adds is no place to point at."""
    for hunk in fix:
        broken, new = (owners(hunk.file, pair.text(hunk.file, undone)) for undone in (fix, []))
        yield from (broken.get(position(hunk, fix) + at + 1) for at in range(hunk.old_end - hunk.old))
        yield from {new.get(at + 1) for at in range(hunk.new, hunk.new_end)} & set(broken.values())


def true_fix(pair: Pair, hunks: list[Hunk], test: str) -> list[Hunk]:
    """Delta debugging: a 1-minimal set of hunks with which OLD passes, or none if it is too big."""

    def passes(applied: list[Hunk]) -> bool:
        return test in pair.run([hunk for hunk in hunks if hunk not in applied], test)[0]

    files = [list(group) for _, group in itertools.groupby(hunks, lambda hunk: hunk.file)]
    needed = next(filter(passes, sorted(files, key=len)), hunks)
    size, shrunk, runs = len(needed), True, 0
    while size > 1 or shrunk:
        size, count = (size + 1) // 2, len(needed)
        for chunk in [needed[at : at + size] for at in range(0, count, size)]:
            if (rest := [hunk for hunk in needed if hunk not in chunk]) and passes(rest):
                needed = rest
        runs, shrunk = runs + count // size, 1 < len(needed) < count
        if len(needed) > size * (MAX_HUNKS + 1) or (runs > SEARCH_RUNS and len(needed) > MAX_HUNKS):
            return []
    changed = sum(h.old_end - h.old + h.new_end - h.new for h in needed)
    return needed if len(needed) <= MAX_HUNKS and changed <= MAX_LINES else []


def kind_of(error: str, message: str, raised_in: str, source: str, old_words: set[str]) -> str:
    name = re.search(r"(?:(?<!'NoneType' object )has no|not have the) attribute '(\w+)'", message)
    if (
        error in ("ImportError", "ModuleNotFoundError")
        or (name and name[1] not in old_words)
        or re.search("unexpected keyword|takes .* positional argument", message)
    ):
        return "new feature"
    if error in ("Failed", "AssertionError") and (
        TEST_CODE.search(raised_in) or not raised_in.startswith(source)
    ):
        return (
            "missing-error"
            if re.search("DID NOT (RAISE|WARN)|not (raised|triggered)", message)
            else "wrong-value"
        )
    return "wrong-value" if TEST_CODE.search(raised_in) and not raised_in.startswith("..") else "crash"


def bystanders(pair: Pair, fix: list[Hunk], hunks: list[Hunk], file: str) -> list[Hunk]:
    """Other hunks, drawn at random, that change neither how the file fails nor that the fix cures it."""
    others, (green, red) = [hunk for hunk in hunks if hunk not in fix], pair.run(fix, file)
    random.Random(0).shuffle(others)
    queue, kept = [others[at : at + 7] for at in range(0, len(others), 7)], list[Hunk]()
    for waiting in itertools.islice(queue, BYSTANDER_RUNS):  # a chunk that interferes comes back in halves
        if chunk := waiting[: MAX_BYSTANDERS - len(kept)]:
            if pair.run(fix + kept + chunk, file) == (green, red) and pair.run(kept + chunk, *red)[0] == set(
                red
            ):
                kept += chunk
            elif len(chunk) > 1:
                queue += [chunk[: len(chunk) // 2], chunk[len(chunk) // 2 :]]
    return sorted(kept)


def mine(package: str, old: str, new: str, source: str, requires: list[str]) -> Iterator[Case]:
    """The cases between two releases. Prints why each other candidate is dropped."""
    pair = Pair(package, old, new, source, f"mining-{package}")
    hunks = [
        h
        for h in pair.hunks()
        if old.encode() not in b"".join(lines(pair.sides(h.file)[0])[h.old : h.old_end])
        or new.encode() not in b"".join(lines(pair.new / h.file)[h.new : h.new_end])
    ]  # all but the version bump
    files = [
        file
        for path in sorted(pair.new.rglob("*.py"))
        if TEST_FILE.fullmatch(path.name)
        and lines(path) != lines(pair.old / (file := path.relative_to(pair.new).as_posix()))
    ]
    if not files or not 0 < len(hunks) <= MAX_DIFF:
        return print(f"--   {new}: {len(hunks)} hunks, {len(files)} changed test files")
    pair.install(requires)
    top = find_source(pair.old, source)
    words = {
        word.decode()
        for path in [top, *top.rglob("*.py")]
        for word in re.findall(rb"\w+", b"".join(lines(path)))
    }
    fixes, done, searches = (
        list[list[Hunk]](),
        set[str](),
        0,
    )  # done: test functions, without their parameters
    for file in files:
        if searches == SEARCHES:
            break
        green, red = pair.run(hunks, file)
        green, still_red = pair.run([], file) if red else (green, red)
        if still_red or not green or not green >= set(red):
            print(f"--   {file}: {'not green on ' + new if red else 'no test runs on ' + old}")
            continue
        for test, (error, message, raised_in) in red.items():
            if test.partition("[")[0] in done or searches == SEARCHES:
                continue
            done.add(test.partition("[")[0])
            if (
                error == "slow"
                or (kind := kind_of(error, message, raised_in, pair.source, words)) == "new feature"
            ):
                print(f"--   {test}: {error if error == 'slow' else kind}")
                continue
            searches, fix = searches + 1, true_fix(pair, hunks, test)
            if (
                not fix
                or (broken := pair.run(fix, file)[1]).get(test) != red[test]
                or not set(broken) <= set(red)
            ):
                reason = f"fails otherwise on {new} less the fix" if fix else "no small fix found"
                print(f"--   {test}: {reason}")
            elif not any(set(fix) & set(other) for other in fixes):
                fixes.append(fix)
                done |= {other.partition("[")[0] for other in broken}
                functions = sorted(set(filter(None, fixed_functions(pair, fix))))
                scope = "function" if functions else "module" if fix[0].file.endswith(".py") else "data"
                yield Case(
                    f"{package}-{new}-{len(fixes)}",
                    package,
                    old,
                    new,
                    pair.source,
                    requires,
                    list(dict.fromkeys([test, *broken])),
                    kind,
                    scope,
                    functions,
                    fix,
                    bystanders(pair, fix, hunks, file),
                )
