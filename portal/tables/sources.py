"""Finds the tables in a folder, a zip or a workbook, without yet reading their cells."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import MAXYEAR, date, datetime, timedelta
from functools import partial, reduce
from pathlib import Path, PurePosixPath

from portal.tables import limits
from portal.tables.faults import BadInput, Fault
from portal.tables.values import as_name
from portal.tables.writer import zipped

TEXT_SUFFIXES = {".csv", ".tsv", ".txt"}
WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xls", ".ods"}
_CELL_PLACE = re.compile(rb'<(?:\w+:)?(?:c|row)\s(?:[^<>]*?\s)?r=["\']([A-Za-z]*)([0-9]+)')
_ERROR_CELL = re.compile(rb'(<c\s[^<>]*?\bt=)"e"')

Grid = list[list[str]]


@dataclass(frozen=True)
class Sheet:
    name: str
    file: str
    # Gives the bytes of a text file, or the cells of a workbook's sheet.
    read: Callable[[], bytes | Grid]


def find_sheets(path: Path) -> list[Sheet]:
    try:
        if path.is_dir():
            files = {file.name: partial(read_file, file) for file in sorted(path.iterdir()) if file.is_file()}
            return list(_sheets_among(files))
        return sheets_in(path.name, read_file(path))
    except OSError as error:
        raise BadInput(Fault(str(path), f"cannot be opened: {error.strerror}")) from error


def sheets_in(file: str, content: bytes) -> list[Sheet]:
    suffix = PurePosixPath(file).suffix.lower()
    if suffix == ".zip":
        return list(_sheets_among(_zipped_files(file, content)))
    if suffix in WORKBOOK_SUFFIXES:
        return _workbook_sheets(file, content)
    if suffix in TEXT_SUFFIXES:
        return list(_sheets_among({file: lambda: content}))
    raise BadInput(Fault(file, "is not a folder, a zip or a workbook"))


def read_file(path: Path) -> bytes:
    try:
        if path.stat().st_size > limits.MOST_FILE_BYTES:
            raise BadInput(Fault(path.name, f"is larger than {limits.megabytes(limits.MOST_FILE_BYTES)}"))
        return path.read_bytes()
    except OSError as error:
        raise BadInput(Fault(path.name, f"cannot be opened: {error.strerror}")) from error


def _sheets_among(files: Mapping[str, Callable[[], bytes]]) -> Iterator[Sheet]:
    for file, read in files.items():
        path = PurePosixPath(file)
        if file.startswith((".", "~$")):
            continue
        if path.suffix.lower() in TEXT_SUFFIXES:
            yield Sheet(as_name(path.stem), file, read)
        elif path.suffix.lower() in WORKBOOK_SUFFIXES:
            yield Sheet(as_name(path.stem), file, partial(_only_sheet, file, read))


def _only_sheet(file: str, read: Callable[[], bytes]) -> bytes | Grid:
    """The cells of a workbook that stands for one table: the sheet named like the file, or else the only one in use."""
    grids = {sheet.name: sheet.read() for sheet in _workbook_sheets(file, read())}
    if named := grids.get(as_name(PurePosixPath(file).stem)):
        return named
    in_use = [grid for grid in grids.values() if grid]
    if len(in_use) > 1:
        raise BadInput(Fault(file, "has several sheets; give the one to read the same name as the file"))
    return in_use[0] if in_use else []


def _open_zip(file: str, content: bytes, most_bytes: int) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise BadInput(Fault(file, "is damaged, or is not the kind of file that its name says")) from error
    if sum(member.file_size for member in archive.infolist()) > most_bytes:
        raise BadInput(Fault(file, f"unpacks to more than {limits.megabytes(most_bytes)}"))
    return archive


def _unpack(file: str, archive: zipfile.ZipFile, member: str) -> bytes:
    try:
        return archive.read(member)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError) as error:
        raise BadInput(Fault(file, f"{member} is damaged or needs a password")) from error


def _zipped_files(file: str, content: bytes) -> dict[str, Callable[[], bytes]]:
    archive = _open_zip(file, content, limits.MOST_UNPACKED_BYTES)
    members = {
        name: PurePosixPath(name.replace("\\", "/"))
        for name in sorted(archive.namelist())
        if not name.startswith("__MACOSX") and PurePosixPath(name).suffix.lower() in TEXT_SUFFIXES | WORKBOOK_SUFFIXES
    }
    # People zip either the files or the folder that holds them.
    tables = [path for path in members.values() if path.suffix.lower() != ".txt"] or members.values()
    top = min((path.parent for path in tables), key=lambda folder: len(folder.parts), default=None)
    return {path.name: partial(_unpack, file, archive, name) for name, path in members.items() if path.parent == top}


def _workbook_sheets(file: str, content: bytes) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook  # most markets are CSV, and start faster without it

    if content.startswith(b"PK"):
        content = _with_errors_as_text(file, content)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError as error:
        raise BadInput(Fault(file, "is damaged, needs a password, or is not a workbook")) from error

    def cells(sheet: str) -> Grid:
        try:
            rows = workbook.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        except CalamineError as error:
            raise BadInput(Fault(file, f"sheet {sheet} is damaged")) from error
        return [[_cell_text(cell) for cell in row] for row in rows]

    return [Sheet(as_name(name), f"{file}, sheet {name}", partial(cells, name)) for name in workbook.sheet_names]


def _with_errors_as_text(file: str, workbook: bytes) -> bytes:
    """Calamine reads a cell such as #DIV/0! as blank, which would pass for a default. As text, it is refused."""
    archive = _open_zip(file, workbook, limits.MOST_UNPACKED_WORKBOOK_BYTES)
    parts = {name: _unpack(file, archive, name) for name in archive.namelist()}
    for part in parts.values():
        _check_extent(file, part)
    marked = {name: _ERROR_CELL.sub(rb'\1"str"', part) for name, part in parts.items()}
    return workbook if marked == parts else zipped(marked)


def _check_extent(file: str, part: bytes) -> None:
    """One stray cell in a far corner would have the whole sheet laid out in memory."""
    rows = columns = 1
    for place in _CELL_PLACE.finditer(part):
        rows = max(rows, int(place[2][:12]))
        columns = max(columns, reduce(lambda number, letter: number * 26 + letter % 32, place[1][:4], 0))
    if rows * columns > limits.MOST_WORKBOOK_CELLS:
        cause = (
            f"has a sheet that spans more than {limits.MOST_WORKBOOK_CELLS:,} cells; look for a stray one, or use CSV"
        )
        raise BadInput(Fault(file, cause))


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"  # what a spreadsheet shows: no float noise, and 253 for 253.0
    if isinstance(cell, datetime) and cell.year < MAXYEAR:  # a time is a float too
        cell = (cell + timedelta(milliseconds=500)).replace(microsecond=0)
    return cell.isoformat() if isinstance(cell, date) else str(cell)
