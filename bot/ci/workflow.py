"""The failed job as its workflow file has it. The log is more exact, but does not say where a step ran."""

import itertools
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from whyred.bot.checkout_files import read_text
from whyred.bot.ci.expressions import Facts, filled, holds, literal_parts
from whyred.bot.ci.job import FailedJob, Step

FOLDER = ".github/workflows"
_RUNS_TESTS = re.compile(r"\b(py\.?test|tox|nox|unittest|hatch|tests?)\b")
_BUILDS = ("pull_request", "push", "merge_group")
_MOST_LEGS = 256  # GitHub's own limit
_MOST_STEPS = 200
_DEFAULT_MINUTES = 360.0

Yaml = Mapping[str, Any]


@dataclass(frozen=True)
class WrittenJob:
    steps: tuple[tuple[str, Step], ...]
    """Each with its script as written."""
    has_services: bool

    def directory_of(self, script: str) -> str | None:
        return next((step.directory for written, step in self.steps if _is_filling_of(written, script)), None)


def parsed(text: str) -> Yaml:
    """All scalars stay text, so that 3.10 is not 3.1. Empty if it is no YAML mapping."""
    import yaml  # late, since most runs read no workflow

    try:
        return _mapping(yaml.load(text, yaml.BaseLoader))
    except (yaml.YAMLError, RecursionError):
        return {}


def workflows(top: Path) -> dict[str, Yaml]:
    """By their paths."""
    paths = sorted(path for path in (top / FOLDER).glob("*") if path.suffix in (".yml", ".yaml"))
    return {f"{FOLDER}/{path.name}": parsed(read_text(top, path)) for path in paths}


def jobs_of(workflow: Yaml) -> dict[str, Yaml]:
    return {name: _mapping(job) for name, job in _mapping(workflow.get("jobs")).items()}


def is_a_build(workflow: Yaml) -> bool:
    events = workflow.get("on", "")
    return any(each in ([events] if isinstance(events, str) else events) for each in _BUILDS)


def may_run_tests(name: str, job: Yaml) -> bool:
    """A job that calls another workflow may."""
    return "uses" in job or any(map(_RUNS_TESTS.search, [name.lower(), *_scripts_of(job)]))


def _scripts_of(job: Yaml) -> list[str]:
    return [_text(step.get("run")) for step in _steps_of(job)]


def find_job(top: Path, failed: FailedJob, path: str = "") -> WrittenJob | None:
    """`path` is the workflow's, if that is known. It may call another that has the job."""
    workflow, job = _likeliest(workflows(top), failed, path)
    if not job:
        return None
    facts = {
        "runner.os": "Linux",
        "github.workspace": "$GITHUB_WORKSPACE",
        "github.event_name": "pull_request",
    }
    # A matrix that another job computes is not in the file.
    facts |= dict.fromkeys(("matrix.python", "matrix.python-version"), failed.python_version or "")
    facts |= _leg(job, failed)
    env: dict[str, str] = {}
    defaults: dict[str, str] = {}
    for scope in (workflow, job):
        env |= _filled(scope.get("env"), facts)
        facts |= {f"env.{name.lower()}": value for name, value in env.items()}
        defaults |= _filled(_mapping(scope.get("defaults")).get("run"), facts)
    steps = itertools.islice(_steps(top, job, facts, env, defaults), _MOST_STEPS)
    return WrittenJob(tuple(steps), "services" in job)


def timeout_minutes(workflow: str, failed: FailedJob) -> float:
    _, job = _likeliest({"": parsed(workflow)}, failed, "")
    minutes = filled(_text(job.get("timeout-minutes")), _leg(job, failed))
    return float(minutes) if re.fullmatch(r"\d{1,6}(\.\d+)?", minutes, re.ASCII) else _DEFAULT_MINUTES


def _likeliest(candidates: Mapping[str, Yaml], failed: FailedJob, path: str) -> tuple[Yaml, Yaml]:
    last = failed.steps[-1].script if failed.steps else ""
    shown = failed.name.rpartition(" / ")[2]

    def likeness(file: str, name: str, job: Yaml) -> tuple[bool, ...]:
        titles, scripts = (name, _text(job.get("name"))), _scripts_of(job)
        return (
            any(_is_filling_of(each, last) for each in scripts),
            any(_is_filling_of(each, text) for each in titles for text in (shown, shown.partition(" (")[0])),
            file == path,
            is_a_build(candidates[file]) and name.lower().startswith(("test", "unit")),
            may_run_tests(name, job),
        )

    found = [
        (likeness(file, name, job), workflow, job)
        for file, workflow in candidates.items()
        for name, job in jobs_of(workflow).items()
        if _steps_of(job)
    ]
    score, workflow, job = max(found, key=lambda each: each[0], default=((), {}, {}))
    return (workflow, job) if any(score) else ({}, {})


def _steps(
    top: Path, owner: Yaml, facts: Facts, env: Facts, defaults: Facts, is_nested: bool = False
) -> Iterator[tuple[str, Step]]:
    for step in _steps_of(owner):
        if "if" in step and not holds(_text(step["if"]), facts):
            continue
        given, own = {**defaults, **_filled(step, facts)}, {**env, **_filled(step.get("env"), facts)}
        uses, inputs = given.get("uses", ""), _filled(step.get("with"), facts)
        if uses.startswith("./") and not is_nested:
            action = parsed(
                read_text(top, top / uses / "action.yml") or read_text(top, top / uses / "action.yaml")
            )
            declared = _mapping(action.get("inputs")).items()
            inputs = {name: _text(_mapping(each).get("default")) for name, each in declared} | inputs
            inner = {**facts, **{f"inputs.{name.lower()}": value for name, value in inputs.items()}}
            yield from _steps(top, _mapping(action.get("runs")), inner, own, {}, is_nested=True)
            continue
        directory = given.get("working-directory", "").removeprefix("$GITHUB_WORKSPACE").strip("/")
        yield (
            _text(step.get("run")),
            Step(given.get("run", ""), uses, inputs, own, given.get("shell", ""), directory),
        )


def _leg(job: Yaml, failed: FailedJob) -> Facts:
    return max(_legs(job), key=lambda leg: _fit(leg, failed))


def _legs(job: Yaml) -> list[dict[str, str]]:
    matrix = _mapping(_mapping(job.get("strategy")).get("matrix"))
    axes = {
        key: values for key, values in matrix.items() if key not in ("include", "exclude") and _list(values)
    }
    crossed = itertools.islice(itertools.product(*axes.values()), _MOST_LEGS) if axes else ()
    legs, added = [_flat(dict(zip(axes, values, strict=True))) for values in crossed], []
    own = {key for leg in legs for key in leg}
    for extra in map(_flat, _list(matrix.get("include"))[:_MOST_LEGS]):
        fitting = [leg for leg in legs if all(leg.get(key) == extra[key] for key in own & extra.keys())]
        for leg in fitting:
            leg.update(extra)
        added += [] if fitting else [extra]
    return [*legs, *added] or [{}]


def _flat(leg: object) -> dict[str, str]:
    found: dict[str, str] = {}
    for key, value in _mapping(leg).items():
        found |= {f"matrix.{key}.{part}".lower(): _text(each) for part, each in _mapping(value).items()}
        found[f"matrix.{key}".lower()] = _text(value)
    return found


def _fit(leg: Facts, failed: FailedJob) -> tuple[int, bool, bool]:
    values, words = set(leg.values()), set(re.split(r"[\s,()/]+", failed.name)) - {""}
    return len(values & words), failed.python_version in values, any("ubuntu" in each for each in values)


def _is_filling_of(written: str, text: str) -> bool:
    """Whether `text` can be `written`, with its expressions filled in."""
    parts, text = literal_parts(" ".join(written.split())), " ".join(text.split())
    if not any(parts) or not text.startswith(parts[0]) or not text.endswith(parts[-1]):
        return False
    position = 0
    for part in parts:
        if (position := text.find(part, position)) < 0:
            return False
        position += len(part)
    return len(parts) > 1 or text == parts[0]


def _steps_of(owner: Yaml) -> list[Yaml]:
    return [_mapping(step) for step in _list(owner.get("steps"))[:_MOST_STEPS]]


def _filled(mapping: object, facts: Facts) -> dict[str, str]:
    return {name: filled(value, facts) for name, value in _mapping(mapping).items() if isinstance(value, str)}


def _mapping(value: object) -> Yaml:
    return value if isinstance(value, dict) else {}


def _list(value: object) -> list[object]:
    return value if isinstance(value, list) else []


def _text(value: object) -> str:
    return value if isinstance(value, str) else ""
