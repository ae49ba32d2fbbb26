"""Zips from outside, which may be damaged or may unpack to far more than their size."""

import io
import lzma
import zipfile
import zlib

from portal.tables import limits
from portal.tables.faults import BadInput, Fault


def open_zip(file: str, content: bytes, most_bytes: int) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise BadInput(Fault(file, "is damaged, or is not the kind of file that its name says")) from error
    if sum(member.file_size for member in archive.infolist()) > most_bytes:
        raise BadInput(Fault(file, f"unpacks to more than {limits.megabytes(most_bytes)}"))
    return archive


def unpack(file: str, archive: zipfile.ZipFile, member: str) -> bytes:
    try:
        return archive.read(member)
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError, EOFError, OSError, ValueError) as error:
        raise BadInput(Fault(file, f"{member} is damaged or needs a password")) from error
