"""The copy of the checkout that goes into the sandbox. Credentials stay behind."""

import io
import os
import posixpath
import stat
import tarfile
import time
from collections.abc import Callable, Iterator, Mapping
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from typing import IO

from whyred.bot.sandbox.files import add_with_folders
from whyred.bot.sandbox.spec import WORKSPACE
from whyred.engine import git
from whyred.engine.errors import WhyredError

# Left out unless they are committed: a committed .env is a fixture, and no secret from the code.
_CREDENTIALS = (
    *(".env", ".env.*", ".envrc", ".netrc", ".npmrc", ".pypirc", ".git-credentials", ".gitconfig"),
    *(".aws", ".docker", ".gnupg", ".kube", ".ssh", "gha-creds-*.json", "git-credentials-*"),
)
_DEBRIS = (
    ".git",
    "__pycache__",
    ".tox",
    ".nox",
    "node_modules",
    ".mypy_cache",
    ".pytest_cache",
    ".ruff_cache",
)


def write_archive(target: IO[bytes], top: Path, directory: str, extra_files: Mapping[str, bytes]) -> None:
    """Write a tar that unpacks at / into the workspace."""
    with tarfile.open(fileobj=target, mode="w") as archive:
        add = partial(add_with_folders, archive, set())
        folder = _member(directory)
        folder.type, folder.mode = tarfile.DIRTYPE, 0o755
        add(folder)
        for path in source_files(top):
            try:
                _add(add, path, _member(path.relative_to(top).as_posix()))
            except OSError as error:
                raise WhyredError(
                    f"Cannot copy {path} into the sandbox: {error.strerror}.",
                    "Make it readable, or add it to .gitignore.",
                ) from None
        for name, content in extra_files.items():
            member = _member(posixpath.join(directory, name))
            member.size = len(content)
            add(member, io.BytesIO(content))


def source_files(top: Path) -> Iterator[Path]:
    """Tracked files and the untracked ones that git does not ignore; without git, all but debris."""
    tracked = git.answer(top, "ls-files", "-z")
    if not tracked:
        yield from _walk(top)
        return
    untracked = git.answer(top, "ls-files", "-z", "--others", "--exclude-standard") or ""
    names = tracked.split("\0") + [name for name in untracked.split("\0") if not _left_out(top, name)]
    real_top = top.resolve()
    for name in dict.fromkeys(filter(None, names)):
        path = top / name
        # A tracked folder may since have become a link to somewhere else on this machine.
        if not os.path.lexists(path) or path.parent.resolve() != (real_top / name).parent:
            continue
        if path.is_dir() and not path.is_symlink():  # a submodule
            yield from source_files(path)
        else:
            yield path


def _walk(top: Path) -> Iterator[Path]:
    for path in sorted(top.iterdir()):
        if _left_out(top, path.name):
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _walk(path)
        else:
            yield path


def _left_out(top: Path, name: str) -> bool:
    parts = Path(name).parts
    if any(part in _DEBRIS or any(fnmatch(part, pattern) for pattern in _CREDENTIALS) for part in parts):
        return True
    # A virtual environment of this machine would not work in there.
    return any(os.path.exists(top.joinpath(*parts[:n], "pyvenv.cfg")) for n in range(1, len(parts) + 1))


def _member(name: str) -> tarfile.TarInfo:
    path = posixpath.normpath(posixpath.join(WORKSPACE, name))
    if not f"{path}/".startswith(f"{WORKSPACE}/"):
        raise WhyredError(
            f"{name!r} is outside the repository.", "Give a relative path that stays inside it."
        )
    member = tarfile.TarInfo(path.lstrip("/"))
    member.mtime = int(time.time())
    return member


def _add(add: Callable[..., None], path: Path, member: tarfile.TarInfo) -> None:
    """Links are copied as links and never followed. Sockets, pipes and devices are skipped."""
    status = path.lstat()
    member.mode, member.mtime = stat.S_IMODE(status.st_mode) & 0o777, int(status.st_mtime)
    if stat.S_ISLNK(status.st_mode):
        member.type, member.linkname = tarfile.SYMTYPE, os.readlink(path)
        add(member)
    elif stat.S_ISREG(status.st_mode):
        member.size = status.st_size
        with path.open("rb") as file:
            add(member, file)
