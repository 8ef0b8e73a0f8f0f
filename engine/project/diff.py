"""All that differs between the base and the files on disk, as hunks."""

import os
import posixpath
import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from whyred.engine import git
from whyred.engine.project.hunks import ChangedFile, Hunk
from whyred.engine.project.repository import Base, directory

# Each try sends its files to the probe, so larger ones are left as they are.
LARGEST_FILE = 8 << 20
LARGEST_DIFF = 200 << 20
ABSENT = b"000000"
REGULAR = (b"100644", b"100755", ABSENT)
LFS_POINTER = b"version https://git-lfs"
# Sources that only take effect through a build, which whyred does not run.
COMPILED = (".c", ".cc", ".cpp", ".f", ".f90", ".go", ".h", ".hpp", ".proto", ".pxd", ".pyx", ".rs")
DEBRIS = re.compile(r"(^|/)(__pycache__|\.\w+_cache|\.hypothesis|\.tox|node_modules|site-packages)/")


@dataclass(frozen=True)
class Diff:
    files: list[ChangedFile]
    hunks: list[Hunk]
    out_of_reach: list[str]
    """Changed files that cannot be undone: too large, links, submodules, or sources of a build."""


class _Entry(NamedTuple):
    """Names are from the top of the repository."""

    name: str
    old_name: str
    blob: str | None
    is_regular: bool = True


def read_diff(base: Base) -> Diff:
    folder = directory(base.root)
    top = base.root.resolve().joinpath(*[".."] * len(Path(folder).parts)).resolve()
    entries = list(_entries(top, base.commit))
    blobs = _blobs(top, [entry.blob for entry in entries if entry.blob and entry.is_regular])
    files, out_of_reach, room = [], [], LARGEST_DIFF
    for entry in entries:
        name, old_name = (posixpath.relpath(f"/{each}", f"/{folder}") for each in entry[:2])
        try:
            old, new = blobs[entry.blob] if entry.blob else None, _read(top, entry.name)
        except (KeyError, OSError):
            out_of_reach += [name] if entry.blob else []
            continue
        if old and new and b"\r\n" in new and b"\r" not in old:
            # git may store a file with other line ends than it checks out.
            old = git.output(top, "cat-file", "--filters", f"--path={entry.name}", str(entry.blob)) or old
        if (old, old_name) == (new, name):
            continue
        room -= len(new or b"")
        if (
            room < 0
            or not entry.is_regular
            or name.endswith(COMPILED)
            or (old or b"").startswith(LFS_POINTER)
        ):
            out_of_reach.append(name)
        else:
            files.append(ChangedFile(name, old_name, old, new))
    return diff_of(files, out_of_reach)


def diff_of(files: list[ChangedFile], out_of_reach: list[str]) -> Diff:
    return Diff(files, sorted(_hunks(files), key=lambda hunk: hunk.position), out_of_reach)


def _entries(top: Path, commit: str) -> Iterator[_Entry]:
    """Unlike `git diff`, `diff-index` never writes the index. It also lists files that were only touched."""
    fields = iter(
        (git.output(top, "diff-index", "--raw", "-z", "-M", "--no-abbrev", commit) or b"").split(b"\0")
    )
    seen = set()
    for details in filter(None, fields):
        old_mode, new_mode, blob, _, status = details[1:].split()
        old_name = os.fsdecode(next(fields))
        name = os.fsdecode(next(fields)) if status.startswith(b"R") else old_name
        seen.add(name)
        is_regular = old_mode in REGULAR and new_mode in REGULAR
        yield _Entry(name, old_name, None if old_mode == ABSENT else blob.decode(), is_regular)
    for raw in (git.output(top, "ls-files", "-z", "--others", "--exclude-standard") or b"").split(b"\0")[:-1]:
        if (name := os.fsdecode(raw)) not in seen and not DEBRIS.search(name):
            yield _Entry(name, name, None)


def _blobs(top: Path, wanted: Sequence[str]) -> dict[str, bytes]:
    """As many as the size limits allow, smallest first."""
    listing = git.output(
        top, "cat-file", "--batch-check", stdin="".join(f"{blob}\n" for blob in wanted).encode()
    )
    rows = (row.split() for row in (listing or b"").decode().splitlines())
    chosen, room = [], LARGEST_DIFF
    for size, blob in sorted({(int(row[2]), row[0]) for row in rows if row[1] == "blob"}):
        room -= size
        if size <= LARGEST_FILE and room >= 0:
            chosen.append((size, blob))
    output = (
        git.output(top, "cat-file", "--batch", stdin="".join(f"{blob}\n" for _, blob in chosen).encode())
        or b""
    )
    found, position = {}, 0
    for size, blob in chosen if output else ():
        position = output.index(b"\n", position) + 1
        found[blob] = output[position : position + size]
        position += size + 1
    return found


def _read(top: Path, name: str) -> bytes | None:
    """None if there is no such file. This process may hold a token, so it follows no link."""
    path = top / name
    if not os.path.lexists(path):
        return None
    if path.resolve() != path or not path.is_file() or path.stat().st_size > LARGEST_FILE:
        raise OSError(f"{name} is no small, regular file")
    return path.read_bytes()


def _hunks(files: Sequence[ChangedFile]) -> Iterator[Hunk]:
    texts = []
    for file in files:
        whole = (0, len(file.old_lines), 0, len(file.new_lines))
        if file.old is None or file.new is None:
            yield Hunk(file, *whole, of_file=True)
            continue
        if file.name != file.old_name:
            yield Hunk(file, 0, 0, 0, 0, of_file=True)
        if not file.is_binary:
            texts.append(file)
        elif file.old != file.new:
            yield Hunk(file, *whole)
    yield from _text_hunks(texts)


def _text_hunks(files: Sequence[ChangedFile]) -> Iterator[Hunk]:
    """git compares numbered copies, all in one call, so no name or attribute of a file affects the result."""
    with tempfile.TemporaryDirectory(prefix="whyred-") as scratch:
        for side in ("old", "new"):
            Path(scratch, side).mkdir()
            for number, file in enumerate(files):
                Path(scratch, side, str(number)).write_bytes(getattr(file, side))
        options = ("--no-color", "--no-ext-diff", "--no-textconv", "--no-renames", "--text", "--histogram")
        arguments = ("diff", "--no-index", *options, "-U0", "--inter-hunk-context=0", "old", "new")
        patch = git.output(Path(scratch), *arguments, fine=(0, 1)) or b""
    for section in re.split(rb"(?m)^diff --git .*/(?=\d+\n)", patch)[1:]:
        file = files[int(section.partition(b"\n")[0])]
        for header in re.findall(rb"(?m)^@@ -(\d+),?(\d*) \+(\d+),?(\d*) @@", section):
            old, removed, new, added = (int(number or 1) for number in header)
            # A side with no lines is given by the line before it.
            old, new = old - bool(removed), new - bool(added)
            yield Hunk(file, old, old + removed, new, new + added)
