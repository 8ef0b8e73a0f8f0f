"""What a log says of the machine, the packages and the seeds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from whyred.bot.ci.job import FailedJob

CHECKOUT = re.compile(
    r"(?:/home/runner/work|/Users/runner/work|/__w|[A-Z]:[/\\]a)[/\\]([\w.-]+)[/\\]\1(?![\w.-])"
)
_PLATFORM = re.compile(r"platform (\w+) -- Python (3\.\d+)\S*(.*)")
_SET_UP = re.compile(r"(?:Successfully set up CPython \(|Using CPython )(3\.\d+)")
_RUNNER = re.compile(r"Image: (windows|macos)")
_NAME, _VERSION = r"([A-Za-z0-9][\w.-]{0,99})", r"(\d[\w.!+]{0,49})"
_WITH_HYPHEN = re.compile(rf"{_NAME}-{_VERSION}")
# uv, Poetry and PDM.
_INSTALLED = re.compile(
    rf"(?:\+ |[-•] Installing |✔ Install ){_NAME}(?:==| \(| ){_VERSION}(?:\)| successful)?"
)
_SEED = re.compile(r"Using (--randomly-seed=\d+|--random-order-seed=\d+)|pytest with (--hypothesis-seed=\d+)")
_HASH_SEED = re.compile(r"PYTHONHASHSEED(?:=|: )'?(\d{1,10})\b")
_PASSED = re.compile(r"(?:=+ )?\d+ passed\b.* in [\d.]+s.*|OK(?: \(.*\))?")
_ENDED = re.compile(
    r"(?:=+ )?\d+ (?:passed|failed|errors?)\b.* in [\d.]+s.*|Ran \d+ tests? in .*|Results \(.*"
)
_STARTED = re.compile(r"=+ test session starts =+|Found \d+ test\(s\)\.|[.FEsx]+ +\[ *\d+%\]")
_FAILING = re.compile(r"=+ (?:FAILURES|ERRORS) =+|FAILED \S+.*|(?:ERROR|FAIL): \w+ \(.*")


def with_setting(job: FailedJob, lines: Sequence[str], output: range) -> FailedJob:
    """`output` is that of the failed step. What follows its first failure is of other sessions."""
    failure = next((n for n in output if _FAILING.fullmatch(lines[n])), output.stop)
    green = [n for n in range(output.start, failure) if _PASSED.fullmatch(lines[n])]
    start = green[-1] + 1 if green else output.start
    end = next((n for n in range(start, output.stop) if _ENDED.fullmatch(lines[n])), None)
    session = lines[start : output.stop if end is None else end]
    for line in lines[:failure]:
        job = _with_fact(job, line)
    seeds = (found[1] or found[2] for line in session if "seed=" in line and (found := _SEED.search(line)))
    return replace(
        job,
        green_sessions=len(green),
        versions=dict(_versions(lines[:failure], session)),
        seeds=tuple({seed.partition("=")[0]: seed for seed in reversed(list(seeds))}.values()),
        was_cut_off=end is None and any(map(_STARTED.fullmatch, session)),
    )


def _with_fact(job: FailedJob, line: str) -> FailedJob:
    if line.startswith("Complete job name: "):
        return replace(job, name=line.partition(": ")[2])
    if line.startswith("rootdir: ") and (found := CHECKOUT.search(line)):
        return replace(job, rootdir=line[found.end() :].partition(", ")[0].replace("\\", "/").strip("/"))
    if found := _PLATFORM.match(line):
        system = {"win32": "windows", "darwin": "macos"}.get(found[1], "linux")
        return replace(job, system=system, python_version=found[2])
    if found := _SET_UP.match(line):
        return replace(job, python_version=found[1])
    if found := _RUNNER.match(line):
        return replace(job, system=found[1])
    if "PYTHONHASHSEED" in line and (found := _HASH_SEED.search(line)):
        return replace(job, hash_seed=found[1])
    return job


def _versions(lines: Sequence[str], session: Sequence[str]) -> Iterator[tuple[str, str]]:
    listed = []
    for line in lines:
        if line.startswith("Successfully installed "):
            listed += _hyphenated(line)
        elif found := _INSTALLED.fullmatch(line):
            listed.append((found[1], found[2]))
    # tox and its kin install in silence, and then the lists are of their own dependencies.
    yield from listed if any(name == "pytest" for name, _ in listed) else ()
    for line in session:
        if found := _PLATFORM.match(line):
            yield from _hyphenated(found[3])
        elif line.startswith("plugins: "):
            # pytest drops the prefix from its plugins' names.
            for name, version in _hyphenated(line):
                yield from ((name, version), (f"pytest-{name}", version))


def _hyphenated(line: str) -> list[tuple[str, str]]:
    words = map(_WITH_HYPHEN.fullmatch, line.replace(",", " ").split())
    return [(found[1], found[2]) for found in words if found]
