"""What a project's files say about its Python, its version and how to install it. Nothing is run here."""

import re
import shlex
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from whyred.bot.sandbox.manifest import pyproject_of, read, strings, table, upwards
from whyred.bot.sandbox.spec import PDM, TOOLS
from whyred.engine import git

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
_LOCKS = ("uv.lock", "poetry.lock", "pdm.lock", "Pipfile")


def python_version(top: Path, root: Path) -> str:
    for folder in upwards(top, root):
        if pinned := re.search(r"(?m)^\s*(?:c?python-?)?(3\.\d+)", read(folder / ".python-version")):
            return pinned[1]
    wanted = ",".join(_python_bounds(top, root))
    minor = int(DEFAULT_PYTHON.partition(".")[2])
    for operator, bound, patch in re.findall(r"([<>=~^]=?)\s*3\.(\d{1,2})(\.\d+)?", wanted):
        if operator in (">", ">=", "==", "~=", "^", "~"):
            minor = max(minor, int(bound))
        if operator in ("<", "<=", "==", "~") or (operator == "~=" and patch):
            minor = min(minor, int(bound) - (operator == "<" and patch in ("", ".0")))
    return f"3.{minor}"


def _python_bounds(top: Path, root: Path) -> Iterator[str]:
    pyproject = pyproject_of(root)
    yield str(table(pyproject, "project").get("requires-python", ""))
    yield re.sub(r"^(?=3)", "==", str(table(pyproject, "tool", "poetry", "dependencies").get("python", "")))
    yield from (f"=={each}" for each in re.findall(r'(?m)^python_version *= *"(.+)"', read(root / "Pipfile")))
    # It holds what all the members of a workspace allow.
    for folder in upwards(top, root):
        yield from re.findall(r'(?m)^requires-python = "(.+)"', read(folder / "uv.lock"))[:1]


def install_script(top: Path, root: Path) -> str:
    """Shell commands, to run in the root, that install the project with what its tests need."""
    pyproject = pyproject_of(root)
    is_for_uv = "project" in pyproject or table(pyproject, "tool", "uv", "workspace")
    if is_for_uv and any((folder / "uv.lock").is_file() for folder in upwards(top, root)):
        steps = _with_uv(pyproject, uv_requirement(top, root))
    elif (root / "poetry.lock").is_file() or table(pyproject, "tool", "poetry"):
        steps = _with_poetry(pyproject)
    elif (root / "pdm.lock").is_file():
        # The lock file has the groups that were chosen, and only those can be installed.
        steps = _in_venv(
            shlex.join(PDM), f"PDM_IGNORE_SAVED_PYTHON=1 {TOOLS}/bin/pdm install --frozen-lockfile"
        )
    elif (root / "Pipfile").is_file():
        command = "sync --dev" if (root / "Pipfile.lock").is_file() else "install --dev --skip-lock"
        steps = _in_venv("pipenv", f"PIPENV_VENV_IN_PROJECT=1 {TOOLS}/bin/pipenv {command}")
    else:
        steps = _with_pip(pyproject, root)
    return "\n".join(steps)


def names_what_tests_need(top: Path, root: Path) -> bool:
    """Whether `install_script` has more to go by than the project's own dependencies."""
    pyproject = pyproject_of(root)
    return bool(
        any((folder / name).is_file() for folder in upwards(top, root) for name in _LOCKS)
        or table(pyproject, "tool", "poetry")
        or _extras(pyproject)
        or _for_tests(table(pyproject, "dependency-groups"))
        or set(_requirement_files(root)) - set(_RUNTIME_REQUIREMENTS)
    )


def uv_requirement(top: Path, root: Path) -> str:
    texts = (read(folder / name) for folder in upwards(top, root) for name in ("uv.toml", "pyproject.toml"))
    # Black and Ruff have a setting of the same name.
    own = (re.split(r"(?m)^\[", text.partition("[tool.uv]")[2] or text)[0] for text in texts)
    pattern = r"""(?m)^required-version *= *["']([\d<>=~!.,* ]+)["']"""
    wanted = next((found[1] for text in own if (found := re.search(pattern, text))), "")
    return "uv" + re.sub(r"^(?=\d)", "==", wanted)


def latest_version(root: Path) -> str:
    tag = git.answer(root, "describe", "--tags", "--abbrev=0", "--match=*[0-9].[0-9]*") or ""
    return found[0] if (found := re.search(r"\d+(\.\d+)*", tag)) else "0.1"


def version_variables(root: Path) -> dict[str, str]:
    """Tell build tools the version that they would ask git for, since .git stays out of the sandbox."""
    settings = "\n".join(read(root / name) for name in ("pyproject.toml", "setup.py", "setup.cfg"))
    if not re.search(_VERSION_FROM_GIT, settings):
        return {}
    names = ["PDM_BUILD_SCM_VERSION", "POETRY_DYNAMIC_VERSIONING_BYPASS", "UV_DYNAMIC_VERSIONING_BYPASS"]
    project = re.sub(r"[^A-Z0-9]+", "_", str(table(pyproject_of(root), "project").get("name", "")).upper())
    # The general variable also reaches dependencies that are built from source, but hatch-vcs knows no other.
    suffix = f"_FOR_{project}" if project and "hatch-vcs" not in settings else ""
    names.append(f"SETUPTOOLS_SCM_PRETEND_VERSION{suffix}")
    if re.search(r"\bpbr\b", settings):
        names.append("PBR_VERSION")
    return dict.fromkeys(names, latest_version(root))


def _with_uv(pyproject: dict[str, Any], requirement: str) -> list[str]:
    choices = ["--all-packages"] if table(pyproject, "tool", "uv", "workspace") else []
    choices += [f"--extra={name}" for name in _extras(pyproject)]
    choices += [f"--group={name}" for name in _for_tests(table(pyproject, "dependency-groups"))]
    return [
        *_tool(shlex.quote(requirement)),
        'export UV_PROJECT_ENVIRONMENT="$PWD/.venv"',
        " ".join([f'{TOOLS}/bin/uv sync --frozen --python "$(command -v python)"', *choices]),
        _pytest_if_missing(".venv/bin/python", f"{TOOLS}/bin/uv pip install --python .venv/bin/python"),
    ]


def _with_poetry(pyproject: dict[str, Any]) -> list[str]:
    poetry = table(pyproject, "tool", "poetry")
    choices = [f"--extras={name}" for name in _extras(pyproject) or _for_tests(table(poetry, "extras"))]
    choices += [f"--with={name}" for name in _for_tests(table(poetry, "group"))]
    install = " ".join(
        [f"POETRY_VIRTUALENVS_IN_PROJECT=true {TOOLS}/bin/poetry install --no-interaction", *choices]
    )
    # An application may have a name and yet no package to install.
    return _in_venv("poetry", f"{install} || {install} --no-root")


def _in_venv(tool: str, install: str) -> list[str]:
    return [
        *_tool(tool),
        "python -m venv .venv",
        install,
        _pytest_if_missing(".venv/bin/python", f".venv/bin/{_PIP}"),
    ]


def _with_pip(pyproject: dict[str, Any], root: Path) -> list[str]:
    steps = [f"{_PIP} -r {name}" for name in _requirement_files(root)]
    extras = _extras(pyproject)
    dynamic = "optional-dependencies" in strings(table(pyproject, "project").get("dynamic"))
    if dynamic or "project" not in pyproject:
        # Only running setup.py would tell its extras, and pip passes over those that do not exist.
        extras = list(_PREFERRED[0])
    editable = f"{_PIP} -e " + shlex.quote(f".[{','.join(extras)}]" if extras else ".")
    if "build-system" in pyproject or (root / "setup.py").is_file():
        steps.append(editable)
    elif "project" in pyproject:
        # An application may list its dependencies without being a package.
        project = table(pyproject, "project")
        wanted = strings(project.get("dependencies"))
        wanted += [r for name in extras for r in strings(table(project, "optional-dependencies").get(name))]
        steps.append(f"{editable} || {_PIP} {shlex.join([*wanted, 'pytest'])}")
    # The pip in an image may be too old for --group.
    groups = table(pyproject, "dependency-groups")
    if wanted := list(_group_members(groups, _for_tests(groups))):
        steps.append(f"{_PIP} {shlex.join(wanted)}")
    return [*steps, _pytest_if_missing("python", _PIP)]


def _tool(name: str) -> list[str]:
    # It runs once, and imports few of its files.
    return [f"python -m venv {TOOLS}", f"{TOOLS}/bin/{_PIP} --no-compile {name}"]


def _pytest_if_missing(python: str, install: str) -> str:
    return f"{python} -c 'import pytest' 2>/dev/null || {install} pytest"


def _requirement_files(root: Path) -> list[str]:
    def existing(names: Collection[str]) -> list[str]:
        return [name for name in names if (root / name).is_file()]

    for_tests = (existing([p.format(n) for n in names for p in _NAMED_REQUIREMENTS]) for names in _PREFERRED)
    return existing(_RUNTIME_REQUIREMENTS) + next(filter(None, for_tests), [])


def _extras(pyproject: dict[str, Any]) -> list[str]:
    return _for_tests(table(pyproject, "project", "optional-dependencies"))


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
