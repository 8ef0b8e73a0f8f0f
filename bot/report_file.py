"""Reports as JSON files. A report may come from a fork's run, so reading one trusts nothing in it."""

import dataclasses
import json
import posixpath
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import resources
from pathlib import Path
from types import UnionType
from typing import Any, NoReturn, Union, get_args, get_origin, get_type_hints

from whyred.engine.errors import WhyredError
from whyred.engine.report import FORMAT, Report, Timing, importance

MAX_BYTES = 16 * 2**20
MAX_DEPTH = 32
MAX_VALUES = 250_000

_REMEDY = "Give a file written by `whyred explain --json`."


def dumps(report: Report) -> str:
    text = json.dumps({"format": report.format} | dataclasses.asdict(report), indent=2)
    # The same JSON, but harmless in a job's log, where `##[` starts a workflow command.
    return text.replace("##[", "##\\u005b") + "\n"


def loads(data: bytes) -> Report:
    """Read a report in UTF-8, UTF-16 or UTF-32. Raises `WhyredError` if it is not a valid one."""
    document = _parse(data)
    _check_size(document)
    _check_format(document)
    _check_schema(document)
    report: Report = _build(Report, document)
    _check_paths(report)
    return report


def read(path: str | Path) -> Report:
    try:
        with open(path, "rb") as file:
            return loads(file.read(MAX_BYTES + 1))
    except OSError as error:
        raise WhyredError(f"Cannot read the report {path}: {error.strerror}.", _REMEDY) from None
    except WhyredError as error:
        raise WhyredError(f"{path}: {error.cause}", error.remedy) from None


def write(report: Report, path: str | Path) -> None:
    try:
        Path(path).write_text(dumps(report), encoding="utf-8")
    except OSError as error:
        raise WhyredError(f"Cannot write {path}: {error.strerror}.", "Choose another path.") from None


def merge(reports: Iterable[Report]) -> Report:
    """Join the shards of one run into the report that an unsharded run gives."""
    shards = sorted(reports, key=lambda report: report.shard)
    if not shards:
        raise WhyredError("There is no report to merge.", _REMEDY)
    for what, values in (
        ("commits", {shard.commit for shard in shards}),
        ("directories", {shard.directory for shard in shards}),
    ):
        if len(values) > 1:
            raise WhyredError(
                f"The reports are for different {what}.",
                "Merge only the shards of one run, and give each other run a comment-id of its own.",
            )
    failures = {failure.tests: failure for shard in reversed(shards) for failure in shard.failures}
    notes = [note for shard in shards for note in shard.notes] + _missing_shards(shards)
    seconds: Counter[str] = Counter()
    for shard in shards:
        for timing in shard.timings:
            seconds.update({timing.step: timing.seconds})
    return dataclasses.replace(
        shards[0],
        failures=tuple(sorted(failures.values(), key=importance)),
        shard=(1, 1),
        green_tests=max(shard.green_tests for shard in shards),
        budget_hit=any(shard.budget_hit for shard in shards),
        budget_left=any(each.budget_left for each in shards)
        and all(each.budget_left == each.budget_hit for each in shards),
        values_hidden=any(shard.values_hidden for shard in shards),
        notes=tuple(dict.fromkeys(notes)),
        held_back=tuple(sorted({each for shard in shards for each in shard.held_back})),
        timings=tuple(Timing(step, total) for step, total in seconds.items()),
    )


def schema() -> dict[str, Any]:
    text = resources.files("whyred.bot").joinpath("report.schema.json").read_text(encoding="utf-8")
    return dict(json.loads(text))


def _missing_shards(shards: list[Report]) -> list[str]:
    total = max(report.shard[1] for report in shards)
    missing = set(range(1, total + 1)) - {report.shard[0] for report in shards}
    if not missing:
        return []
    numbers = ", ".join(map(str, sorted(missing)))
    return [f"No report came from shard {numbers} of {total}, so some red tests may be missing here."]


def _refuse(cause: str) -> NoReturn:
    raise WhyredError(f"The report {cause}.", _REMEDY) from None


def _parse(data: bytes) -> Any:
    if len(data) > MAX_BYTES:
        _refuse(f"is larger than {MAX_BYTES // 2**20} MiB")
    if not data.strip():
        _refuse("is empty")
    try:
        # Given bytes, json finds the encoding and skips a byte-order mark.
        return json.loads(data, parse_constant=lambda name: _refuse(f"holds {name}, which is not JSON"))
    except UnicodeDecodeError as error:
        _refuse(f"is not UTF-8 or UTF-16 text (byte {error.start})")
    except json.JSONDecodeError as error:
        _refuse(f"is not JSON: {error.msg} (line {error.lineno}, column {error.colno})")
    except RecursionError:
        _refuse(f"is nested more than {MAX_DEPTH} deep")
    except ValueError:
        _refuse("holds a number with thousands of digits")


def _check_size(document: Any) -> None:
    """Bound the work of schema validation, which is slow for each value."""
    level, count = [document], 0
    for _ in range(MAX_DEPTH):
        count += len(level)
        if count > MAX_VALUES:
            _refuse(f"holds more than {MAX_VALUES:,} values")
        level = [
            child
            for value in level
            if isinstance(value, dict | list)
            for child in (value.values() if isinstance(value, dict) else value)
        ]
    if level:
        _refuse(f"is nested more than {MAX_DEPTH} deep")


def _check_format(document: Any) -> None:
    version = document.get("format") if isinstance(document, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise WhyredError(
            f"The report has format {str(version)[:20]}, and this whyred reads format {FORMAT}.",
            "Upgrade whyred here to the version that wrote the report.",
        )


def _check_schema(document: Any) -> None:
    from jsonschema import Draft202012Validator
    from jsonschema.exceptions import best_match

    first = next(Draft202012Validator(schema()).iter_errors(document), None)
    if first is not None:
        error = best_match([first]) or first
        # The message quotes the offending value, which may be any size.
        message = error.message
        if len(message) > 200:
            message = f"{message[:60]} ... {message[-120:]}"
        _refuse(f"is not valid at {error.json_path}: {message}")


@cache
def _field_types(model: type) -> dict[str, Any]:
    return get_type_hints(model)


def _build(model: Any, value: Any) -> Any:
    """Turn validated JSON into the type that the report model declares."""
    if value is None:
        return None
    if get_origin(model) in (Union, UnionType):
        return _build(get_args(model)[0], value)
    if get_origin(model) is tuple:
        return tuple(_build(get_args(model)[0], item) for item in value)
    if isinstance(model, type) and dataclasses.is_dataclass(model):
        fields = _field_types(model)
        return model(**{name: _build(fields[name], value[name]) for name in fields if name in value})
    # JSON Schema counts 14.0 as an integer.
    return model(value) if model in (int, float) else value


def _files(value: object) -> Iterator[str]:
    if isinstance(value, tuple):
        for item in value:
            yield from _files(item)
    elif dataclasses.is_dataclass(value):
        for name, child in vars(value).items():
            yield from [child] if name == "file" else _files(child)


def _check_paths(report: Report) -> None:
    for path in ("", *_files(report)):
        parts = [part.replace("\\", "/") for part in (report.directory, path)]
        absolute = any(re.match(r"/|[A-Za-z]:/", part) for part in parts)
        if absolute or posixpath.normpath(posixpath.join(*parts)).split("/")[0] == "..":
            _refuse(f"names a path outside the repository: {(path or report.directory)[:100]!r}")
