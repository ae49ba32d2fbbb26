"""The kinds of document that a record takes. A file must be what its name says."""

import codecs
from pathlib import PurePath
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.core.files import File

_SIGNATURES = {".pdf": b"%PDF", ".png": b"\x89PNG\r\n\x1a\n", ".jpg": b"\xff\xd8\xff", ".jpeg": b"\xff\xd8\xff"}
_OFFICE_FOLDERS = {".docx": "word/", ".xlsx": "xl/"}
SUFFIXES = (*_SIGNATURES, *_OFFICE_FOLDERS, ".csv", ".txt")


def is_as_named(file: File[Any]) -> bool:
    suffix = PurePath(file.name or "").suffix.lower()
    file.seek(0)
    start = file.read(4096)
    if suffix in _SIGNATURES:
        return bool(start.removeprefix(codecs.BOM_UTF8).lstrip().startswith(_SIGNATURES[suffix]))
    if suffix in _OFFICE_FOLDERS:
        return _is_office_file(file, _OFFICE_FOLDERS[suffix])
    return b"\0" not in start or bool(start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)))


def _is_office_file(file: File[Any], folder: str) -> bool:
    """With no macros. Nothing is unpacked."""
    try:
        names = ZipFile(file).namelist()
    except (BadZipFile, NotImplementedError, OSError, ValueError):
        return False
    return any(name.startswith(folder) for name in names) and not any("vbaproject" in name.lower() for name in names)
