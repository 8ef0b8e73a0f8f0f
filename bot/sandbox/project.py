"""What a project's files say about its Python, its version and how to install it. Nothing is run here."""

import re
import shlex
import tomllib
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from whyred.bot.git import git
from whyred.engine.errors import WhyredError

DEFAULT_PYTHON = "3.12"

# The first of these sets that the project uses is installed: development tools are many and slow.
_PREFERRED = (("test", "tests", "testing"), ("dev", "develop", "development"))
_RUNTIME_REQUIREMENTS = ("requirements.txt", "requirements/base.txt", "requirements/common.txt")
_NAMED_REQUIREMENTS = (
    *("requirements-{}.txt", "requirements_{}.txt", "{}-requirements.txt", "{}_requirements.txt"),
    *("requirements/{}.txt", "{}/requirements.txt"),
)
_VERSION_FROM_GIT = (
    r"setuptools[-_]scm|use_scm_version|hatch-vcs|dynamic-versioning|\bpbr\b|source\s*=\s*.scm"
)
_PIP = "python -m pip install"
# uv and Poetry go beside the project's environment, so that their own dependencies do not change it.
TOOLS = "/opt/whyred-tools"
_MAX_BYTES = 2**20


def python_version(top: Path, root: Path) -> str:
    for folder in _upwards(top, root):
        if pinned := re.search(r"(?m)^\s*(?:c?python-?)?(3\.\d+)", _read(folder / ".python-version")):
            return pinned[1]
    wanted = str(_table(_pyproject(root), "project").get("requires-python", ""))
    minor = int(DEFAULT_PYTHON.partition(".")[2])
    for operator, bound, patch in re.findall(r"([<>=~]=?)\s*3\.(\d{1,2})(\.\d+)?", wanted):
        if operator in (">", ">=", "==", "~="):
            minor = max(minor, int(bound))
        if operator in ("<", "<=", "==") or (operator == "~=" and patch):
            minor = min(minor, int(bound) - (operator == "<" and patch in ("", ".0")))
    return f"3.{minor}"


def install_script(top: Path, root: Path) -> str:
    """Shell commands, to run in the root, that install the project with what its tests need."""
    pyproject = _pyproject(root)
    if any((folder / "uv.lock").is_file() for folder in _upwards(top, root)) and "project" in pyproject:
        steps = _with_uv(pyproject)
    elif (root / "poetry.lock").is_file() or _table(pyproject, "tool", "poetry"):
        steps = _with_poetry(pyproject)
    else:
        steps = _with_pip(pyproject, root)
    return "\n".join(steps)


def version_variables(root: Path) -> dict[str, str]:
    """Tell build tools the version that they would ask git for, since .git stays out of the sandbox."""
    settings = "\n".join(_read(root / name) for name in ("pyproject.toml", "setup.py", "setup.cfg"))
    if not re.search(_VERSION_FROM_GIT, settings):
        return {}
    tag = re.search(
        r"\d+(\.\d+)*", git(root, "describe", "--tags", "--abbrev=0", "--match=*[0-9].[0-9]*") or ""
    )
    version = tag[0] if tag else "0.1"
    names = ["PDM_BUILD_SCM_VERSION", "POETRY_DYNAMIC_VERSIONING_BYPASS", "UV_DYNAMIC_VERSIONING_BYPASS"]
    project = re.sub(r"[^A-Z0-9]+", "_", str(_table(_pyproject(root), "project").get("name", "")).upper())
    # The general variable also reaches dependencies that are built from source, but hatch-vcs knows no other.
    suffix = f"_FOR_{project}" if project and "hatch-vcs" not in settings else ""
    names.append(f"SETUPTOOLS_SCM_PRETEND_VERSION{suffix}")
    if re.search(r"\bpbr\b", settings):
        names.append("PBR_VERSION")
    return dict.fromkeys(names, version)


def _with_uv(pyproject: dict[str, Any]) -> list[str]:
    choices = [f"--extra={name}" for name in _extras(pyproject)]
    choices += [f"--group={name}" for name in _for_tests(_table(pyproject, "dependency-groups"))]
    return [
        *_tool("uv"),
        'export UV_PROJECT_ENVIRONMENT="$PWD/.venv"',
        " ".join([f'{TOOLS}/bin/uv sync --frozen --python "$(command -v python)"', *choices]),
        _pytest_if_missing(".venv/bin/python", f"{TOOLS}/bin/uv pip install --python .venv/bin/python"),
    ]


def _with_poetry(pyproject: dict[str, Any]) -> list[str]:
    poetry = _table(pyproject, "tool", "poetry")
    choices = [f"--extras={name}" for name in _extras(pyproject) or _for_tests(_table(poetry, "extras"))]
    choices += [f"--with={name}" for name in _for_tests(_table(poetry, "group"))]
    return [
        *_tool("poetry"),
        "python -m venv .venv",
        " ".join(
            [f"POETRY_VIRTUALENVS_IN_PROJECT=true {TOOLS}/bin/poetry install --no-interaction", *choices]
        ),
        _pytest_if_missing(".venv/bin/python", f".venv/bin/{_PIP}"),
    ]


def _with_pip(pyproject: dict[str, Any], root: Path) -> list[str]:
    steps = [f"{_PIP} -r {name}" for name in _requirement_files(root)]
    extras = _extras(pyproject)
    dynamic = "optional-dependencies" in _strings(_table(pyproject, "project").get("dynamic"))
    if dynamic or "project" not in pyproject:
        # Only running setup.py would tell its extras, and pip passes over those that do not exist.
        extras = list(_PREFERRED[0])
    editable = f"{_PIP} -e " + shlex.quote(f".[{','.join(extras)}]" if extras else ".")
    if "build-system" in pyproject or (root / "setup.py").is_file():
        steps.append(editable)
    elif "project" in pyproject:
        # An application may list its dependencies without being a package.
        project = _table(pyproject, "project")
        wanted = _strings(project.get("dependencies"))
        wanted += [r for name in extras for r in _strings(_table(project, "optional-dependencies").get(name))]
        steps.append(f"{editable} || {_PIP} {shlex.join([*wanted, 'pytest'])}")
    # The pip in an image may be too old for --group.
    groups = _table(pyproject, "dependency-groups")
    if wanted := list(_group_members(groups, _for_tests(groups))):
        steps.append(f"{_PIP} {shlex.join(wanted)}")
    return [*steps, _pytest_if_missing("python", _PIP)]


def _tool(name: str) -> list[str]:
    return [f"python -m venv {TOOLS}", f"{TOOLS}/bin/{_PIP} {name}"]


def _pytest_if_missing(python: str, install: str) -> str:
    return f"{python} -c 'import pytest' 2>/dev/null || {install} pytest"


def _requirement_files(root: Path) -> list[str]:
    def existing(names: Collection[str]) -> list[str]:
        return [name for name in names if (root / name).is_file()]

    for_tests = (existing([p.format(n) for n in names for p in _NAMED_REQUIREMENTS]) for names in _PREFERRED)
    return existing(_RUNTIME_REQUIREMENTS) + next(filter(None, for_tests), [])


def _extras(pyproject: dict[str, Any]) -> list[str]:
    return _for_tests(_table(pyproject, "project", "optional-dependencies"))


def _for_tests(available: Collection[str]) -> list[str]:
    return next(filter(None, ([name for name in names if name in available] for names in _PREFERRED)), [])


def _group_members(groups: dict[str, Any], names: list[str]) -> Iterator[str]:
    pending = list(names)
    for name in pending:
        members = groups.get(name)
        for member in members if isinstance(members, list) else ():
            if isinstance(member, str):
                yield member
            elif isinstance(member, dict) and str(member.get("include-group")) not in pending:
                pending.append(str(member.get("include-group")))


def _pyproject(root: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(_read(root / "pyproject.toml"))
    except (ValueError, RecursionError) as error:
        raise WhyredError(f"pyproject.toml is not valid TOML: {error}", "Correct the file.") from None


def _table(table: dict[str, Any], *keys: str) -> dict[str, Any]:
    for key in keys:
        inner = table.get(key)
        table = inner if isinstance(inner, dict) else {}
    return table


def _strings(value: object) -> list[str]:
    return [item for item in value if isinstance(item, str)] if isinstance(value, list) else []


def _read(path: Path) -> str:
    # This process may hold a token, so a link in the checkout does not get to choose what it reads.
    if path.is_symlink() or not path.is_file():
        return ""
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(_MAX_BYTES)


def _upwards(top: Path, root: Path) -> list[Path]:
    return [folder for folder in (root, *root.parents) if folder.is_relative_to(top)]
