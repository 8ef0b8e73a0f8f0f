"""What pytest last left red, and the environment that it ran in, from the files that it leaves behind."""

import json
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from packaging.utils import canonicalize_name

from whyred.bot.checkout_files import read_text
from whyred.bot.ci.job import FailedJob
from whyred.bot.ci.rerun import Rerun
from whyred.bot.sandbox.manifest import upwards
from whyred.engine import Options, WhyredError

# Under tox, pytest keeps its cache in the environment.
_CACHES = (".pytest_cache/v/cache", ".tox/*/.pytest_cache/v/cache")
_BELOW = ("", "*/", "*/*/", "*/*/*/")
_USUAL_NAME = re.compile(r"test_.*\.py|.*_test\.py")
_COMPILED = re.compile(r"\.cpython-3(\d+)-pytest-(.+)\.pyc")
_MAX_BYTES = 2**26


@dataclass(frozen=True)
class LastRun:
    root: Path
    cache: Path
    red: tuple[str, ...]

    @property
    def rerun(self) -> Rerun:
        files = tuple(each for each in self.red if "::" not in each)
        return Rerun(FailedJob(tuple(each for each in self.red if "::" in each), files))

    def fitted(self, options: Options) -> Options:
        return replace(
            options,
            root=self.root,
            python=options.python or self._python(),
            pytest_args=options.pytest_args or self._paths(),
        )

    def _paths(self) -> tuple[str, ...]:
        """What it collected from, so that no other folder's tests are loaded."""
        files = {
            Path(each.partition("::")[0]) for each in (*self.red, *_listed(self.root, self.cache / "nodeids"))
        }
        there = [each for each in files if _is_there(self.root, each)]
        named = {each.parts[0] if _USUAL_NAME.fullmatch(each.name) else each.as_posix() for each in there}
        return tuple(f"./{name}" if name.startswith(("-", "@")) else name for name in sorted(named))

    def _python(self) -> str | None:
        if self.cache.parents[3].name == ".tox":
            return str(self.cache.parents[2] / "bin/python")
        # The name of a compiled test holds the versions of Python and pytest.
        test = self.root / self.red[0].partition("::")[0]
        compiled = max(test.parent.glob("__pycache__/*-pytest-*.pyc"), key=os.path.getmtime, default=None)
        found = _COMPILED.search(compiled.name) if compiled else None
        minor, version = found.groups() if found else ("*", "*")
        fitting = [
            (_last_used(each.parent), home)
            for home in _environments(self.root)
            for each in home.glob(f"lib/python3.{minor}/site-packages/pytest-{version}.dist-info")
            if (home / "bin/python").is_file()
        ]
        return str(max(fitting, key=lambda each: each[0])[1] / "bin/python") if fitting else None


def exists_near(folder: Path) -> bool:
    return bool(_latest(upwards(_top_of(folder), folder)))


def nearest(folder: Path, top: Path) -> LastRun:
    if found := _latest(upwards(top, folder)):
        return found
    raise WhyredError(
        "pytest has left no red test in its cache here.", "Run pytest first, or `whyred explain`."
    )


def anywhere_in(folder: Path) -> LastRun | None:
    below = (
        each
        for pattern in _BELOW[1:]
        for each in folder.glob(pattern)
        if ".tox" not in each.relative_to(folder).parts
    )
    return _latest([folder, *below])


def _top_of(folder: Path) -> Path:
    return next((each for each in (folder, *folder.parents) if (each / ".git").exists()), folder)


def _latest(roots: Iterable[Path]) -> LastRun | None:
    runs = []
    for root in roots:
        for cache in (each for pattern in _CACHES for each in root.glob(pattern)):
            # pytest never forgets a red test that is gone.
            red = (
                each
                for each in _listed(root, cache / "lastfailed")
                if _is_there(root, Path(each.partition("::")[0]))
            )
            runs.append(LastRun(root, cache, tuple(red)))
    return max((run for run in runs if run.red), key=lambda run: _last_written(run.cache), default=None)


def _is_there(root: Path, file: Path) -> bool:
    return (
        bool(file.parts) and not file.is_absolute() and ".." not in file.parts and os.path.exists(root / file)
    )


def _listed(root: Path, path: Path) -> list[str]:
    try:
        return [each for each in json.loads(read_text(root, path, _MAX_BYTES)) if isinstance(each, str)]
    except (ValueError, TypeError, RecursionError):
        return []


def _last_written(cache: Path) -> float:
    return max(each.lstat().st_mtime for each in cache.iterdir())


def _last_used(packages: Path) -> float:
    """Python compiles a module, or first reads it, when it is first imported."""
    return max((each.stat().st_atime for each in packages.glob("_pytest/__pycache__/main.*")), default=0.0)


def _environments(root: Path) -> Iterator[Path]:
    yield from (folder / name for folder in upwards(_top_of(root), root) for name in (".venv", "venv", "env"))
    yield from (Path(os.environ[name]) for name in ("VIRTUAL_ENV", "CONDA_PREFIX") if os.environ.get(name))
    yield from (Path(each).parent.parent for each in map(shutil.which, ("pytest", "python")) if each)
    yield from (*root.glob(".nox/*"), *root.glob(".tox/*"))
    names = {
        root.name,
        *re.findall(r"""(?m)^name *= *["']([\w.-]+)""", read_text(root, root / "pyproject.toml"))[:1],
    }
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    # Hatch, Poetry, Pipenv and PDM keep theirs in the user's folder, under the project's name.
    for home in (
        *data.glob("hatch/env/virtual/*/*/*"),
        *cache.glob("pypoetry/virtualenvs/*"),
        *data.glob("virtualenvs/*"),
        *data.glob("pdm/venvs/*"),
    ):
        own = home.parents[1].name if "hatch" in home.parts[-6:-5] else home.name
        if any(canonicalize_name(own).startswith(canonicalize_name(name)) for name in names):
            yield home
