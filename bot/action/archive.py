"""The files in an artifact, read in memory so that no name in it can reach the disk."""

import io
import zipfile
import zlib
from collections.abc import Iterator

from whyred.engine.errors import WhyredError

MAX_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_MEMBERS = 20_000

_REMEDY = "Upload the test results as an artifact of their own, with actions/upload-artifact."


def files(data: bytes, name: str, suffix: str) -> Iterator[tuple[str, bytes]]:
    """The name and content of each file that ends in `suffix`. Archives inside the archive stay shut."""
    if not data.startswith(b"PK"):
        # upload-artifact's `archive: false` stores one file as it is, under the file's name.
        if name.lower().endswith(suffix):
            yield name, data
        return
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in _wanted(archive, name, suffix):
                with archive.open(member) as file:
                    # A bare read() would inflate the whole stream before it noticed a false size.
                    yield f"{name}/{member.filename}", file.read(member.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise WhyredError(f"The artifact {name} is not a readable zip archive: {error}.", _REMEDY) from None


def _wanted(archive: zipfile.ZipFile, name: str, suffix: str) -> list[zipfile.ZipInfo]:
    if len(archive.infolist()) > MAX_MEMBERS:
        raise WhyredError(f"The artifact {name} holds more than {MAX_MEMBERS:,} files.", _REMEDY)
    members = [
        member
        for member in archive.infolist()
        if member.filename.lower().endswith(suffix) and not member.filename.startswith("__MACOSX/")
    ]
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise WhyredError(
            f"The {suffix} files in the artifact {name} unpack to more than {MAX_UNPACKED_BYTES >> 20} MiB.",
            _REMEDY,
        )
    # zipfile puts no bound on what one read of a bzip2 or LZMA stream yields.
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise WhyredError(f"The artifact {name} uses a compression other than deflate.", _REMEDY)
    return members
