"""Small files into and out of a container."""

import io
import tarfile
from collections.abc import Mapping
from pathlib import PurePosixPath

from docker.models.containers import Container

from whyred.bot.sandbox.containers import docker_errors

_MAX_BYTES = 2**20
_REMEDY = "Check that the image has `sh`, `sleep` and `head`."


def add_with_folders(
    archive: tarfile.TarFile,
    made: set[str],
    member: tarfile.TarInfo,
    content: io.BufferedIOBase | None = None,
) -> None:
    """Not every version of Docker makes the folders that a tar leaves out."""
    for parent in map(str, reversed(PurePosixPath(member.name).parents[:-1])):
        if parent not in made:
            made.add(parent)
            folder = tarfile.TarInfo(parent)
            folder.type, folder.mode, folder.mtime = tarfile.DIRTYPE, 0o755, member.mtime
            archive.addfile(folder)
    if member.isdir():
        made.add(member.name)
    archive.addfile(member, content)


def put_files(container: Container, files: Mapping[str, str]) -> None:
    """By absolute path. They can all be run."""
    buffer, made = io.BytesIO(), set[str]()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for path, text in files.items():
            content, member = text.encode(errors="replace"), tarfile.TarInfo(path.lstrip("/"))
            member.size, member.mode = len(content), 0o755
            add_with_folders(archive, made, member, io.BytesIO(content))
    with docker_errors("copy a file into the sandbox", _REMEDY):
        container.put_archive("/", buffer.getvalue())


def get_file(container: Container, path: str) -> bytes:
    """Its start, or nothing if it is no plain file."""
    script = f'[ -f "$0" ] && exec head -c {_MAX_BYTES} "$0"'
    with docker_errors("read a file in the sandbox", _REMEDY):
        code, output = container.exec_run(["/bin/sh", "-c", script, path], stderr=False)
    return output if code == 0 and isinstance(output, bytes) else b""
