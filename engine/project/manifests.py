"""Reads the dependencies that requirements files, manifests and lock files declare. Nothing is run."""

import ast
import configparser
import json
import posixpath
import re
import tomllib
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from packaging.requirements import InvalidRequirement, Requirement
from packaging.utils import canonicalize_name

REQUIREMENTS_FILE = re.compile(
    r"(^|/)([^/]*(requirements|constraints)[^/]*|requirements/[^/]+)\.(txt|in|lock|pip)$"
)
INDEX_OPTION = re.compile(r"(--index-url|--extra-index-url|--find-links|--no-index|-i|-f)(?:[= ]+(\S+))?")
LONG_OPTIONS = {"-i": "--index-url", "-f": "--find-links"}
# Left to the installer's own settings, which may name a mirror.
PUBLIC_INDEX = re.compile(r"https://pypi\.(python\.)?org/simple/?")
SETUP_KEYWORDS = ("install_requires", "extras_require", "tests_require")


class Declared(NamedTuple):
    package: str
    specifier: str
    line: int
    source: tuple[str, ...] | None = ()
    """Options that say where it comes from. None if that is no index, but a folder, an address or git."""


def declared_in(name: str, text: str) -> list[Declared]:
    """Empty for a file that is not well formed."""
    reader = reader_of(name)
    try:
        return list(reader(name, text)) if reader else []
    except (ValueError, SyntaxError, RecursionError, AttributeError, KeyError, TypeError, configparser.Error):
        return []


def reader_of(name: str) -> Callable[[str, str], Iterator[Declared]] | None:
    match posixpath.basename(name):
        case "pyproject.toml":
            return _pyproject
        case "Pipfile":
            return _pipfile
        case "Pipfile.lock":
            return _pipfile_lock
        case "setup.cfg":
            return _setup_cfg
        case "setup.py":
            return _setup_py
        case file if re.fullmatch(r"(uv|poetry|pdm)\.lock|pylock(\.[^.]+)?\.toml", file):
            return _toml_lock
    return _requirements if REQUIREMENTS_FILE.search(name) else None


def _parsed(requirement: str, line: int, index: tuple[str, ...] | None = ()) -> Iterator[Declared]:
    try:
        found = Requirement(requirement)
    except InvalidRequirement:
        return
    specifier = f"@ {found.url}" if found.url else str(found.specifier)
    yield Declared(canonicalize_name(found.name), specifier, line, None if found.url else index)


def _line_of(text: str, pattern: str) -> int:
    """Where the first match ends."""
    found = re.search(pattern, text, re.MULTILINE)
    return text.count("\n", 0, found.end()) + 1 if found else 1


def _index_option(option: str, address: str, name: str) -> tuple[str, ...]:
    if PUBLIC_INDEX.fullmatch(address):
        return ()
    if "://" not in address:
        address = posixpath.join(posixpath.dirname(name), address)
    return (f"{option}={address}",)


def _requirements(name: str, text: str) -> Iterator[Declared]:
    rows = [re.sub(r"(^|\s)#.*|\s--hash.*|\\\s*$", "", row).strip() for row in text.split("\n")]
    index: tuple[str, ...] = ()
    for found in filter(None, map(INDEX_OPTION.fullmatch, rows)):
        option = LONG_OPTIONS.get(found[1], found[1])
        index += _index_option(option, found[2], name) if found[2] else (option,)
    for number, row in enumerate(rows, 1):
        yield from _parsed(row, number, index)


def _pyproject(name: str, text: str) -> Iterator[Declared]:
    settings = tomllib.loads(text)
    project, tools = settings.get("project", {}), settings.get("tool", {})
    uv, poetry = tools.get("uv", {}), tools.get("poetry", {})
    # A private package's name may belong to a stranger on the public index.
    is_private = uv.get("index") or poetry.get("source") or tools.get("pdm", {}).get("source")
    index = None if is_private else ()
    lists = [
        project.get("dependencies", ()),
        *project.get("optional-dependencies", {}).values(),
        *settings.get("dependency-groups", {}).values(),
        *(uv.get(f"{kind}-dependencies", ()) for kind in ("dev", "constraint", "override")),
    ]
    elsewhere = set(map(canonicalize_name, uv.get("sources", ())))
    for requirement in (each for members in lists for each in members if isinstance(each, str)):
        for found in _parsed(requirement, _line_of(text, f"[\"']{re.escape(requirement)}[\"']"), index):
            yield found._replace(source=None) if found.package in elsewhere else found
    for group in (poetry, *poetry.get("group", {}).values()):
        for key in ("dependencies", "dev-dependencies"):
            yield from _table(group.get(key, {}), text, index)


def _table(table: dict[str, Any], text: str, index: tuple[str, ...] | None) -> Iterator[Declared]:
    """Poetry's and Pipenv's form: `name = "^1.2"`."""
    for package, entry in table.items():
        version = entry.get("version") if isinstance(entry, dict) else entry
        if package != "python" and isinstance(version, str):
            line = _line_of(text, rf"^\s*\"?{re.escape(package)}\"?\s*=.*{re.escape(version)}")
            yield from _parsed(package + _as_specifier(version.strip()), line, index)


def _as_specifier(constraint: str) -> str:
    found = re.fullmatch(r"([~^])\s*(\d+(?:\.\d+)*)", constraint)
    if not found:
        return "" if constraint == "*" else f"=={constraint}" if constraint[:1].isdigit() else constraint
    parts = [int(part) for part in found[2].split(".")]
    first_nonzero = next((place for place, part in enumerate(parts) if part), len(parts) - 1)
    fixed = parts[: 2 if found[1] == "~" else first_nonzero + 1]
    return f">={found[2]},<{'.'.join(map(str, [*fixed[:-1], fixed[-1] + 1]))}"


def _pipenv_index(sources: list[dict[str, str]]) -> tuple[str, ...] | None:
    return () if all(PUBLIC_INDEX.fullmatch(source["url"]) for source in sources) else None


def _pipfile(name: str, text: str) -> Iterator[Declared]:
    settings = tomllib.loads(text)
    for key in ("packages", "dev-packages"):
        yield from _table(settings.get(key, {}), text, _pipenv_index(settings.get("source", [])))


def _pipfile_lock(name: str, text: str) -> Iterator[Declared]:
    lock = json.loads(text)
    index = _pipenv_index(lock.pop("_meta", {}).get("sources", []))
    for package, entry in (each for section in lock.values() for each in section.items()):
        if "version" in entry:
            line = _line_of(text, rf'"{re.escape(package)}": {{[^}}]*"version"')
            yield from _parsed(package + entry["version"], line, index)


def _toml_lock(name: str, text: str) -> Iterator[Declared]:
    lock = tomllib.loads(text)
    for entry in lock.get("package") or lock.get("packages", ()):
        if "version" not in entry:
            continue
        source = entry.get("source", {})
        address = source.get("registry") or entry.get("index")
        address = address or (source.get("url") if source.get("type") == "legacy" else None)
        index: tuple[str, ...] | None = ()
        if address and "://" in address:
            index = _index_option("--index-url", address, name)
        elif address:
            index = ("--no-index", *_index_option("--find-links", address, name))
        elif source.keys() & {"editable", "virtual"}:
            continue  # the project itself
        elif source or entry.keys() & {"git", "path", "url", "vcs", "directory", "archive"}:
            index = None
        package, version = re.escape(entry["name"]), re.escape(entry["version"])
        line = _line_of(text, rf'^name = "{package}"\s+version = "{version}"')
        yield from _parsed(f"{entry['name']}=={entry['version']}", line, index)


def _setup_cfg(name: str, text: str) -> Iterator[Declared]:
    settings = configparser.ConfigParser(interpolation=None)
    settings.read_dict({"options": {}, "options.extras_require": {}})
    settings.read_string(text)
    lists = [settings["options"].get(key, "") for key in SETUP_KEYWORDS]
    for row in "\n".join([*lists, *settings["options.extras_require"].values()]).split("\n"):
        yield from _parsed(row.partition(" #")[0], _line_of(text, rf"[\s=]{re.escape(row)}\s*?$"))


def _setup_py(name: str, text: str) -> Iterator[Declared]:
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.keyword) and node.arg in SETUP_KEYWORDS:
            lists = (each for each in ast.walk(node.value) if isinstance(each, ast.List | ast.Tuple))
            for item in (item for each in lists for item in each.elts):
                if isinstance(item, ast.Constant) and isinstance(item.value, str):
                    yield from _parsed(item.value, item.lineno)
