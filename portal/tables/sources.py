"""Finds the tables in a folder, a zip or a workbook, without yet reading their cells."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from portal.tables import limits
from portal.tables.archives import open_zip, unpack
from portal.tables.faults import BadInput, Fault
from portal.tables.values import as_name
from portal.tables.workbooks import open_workbook

TEXT_SUFFIXES = {".csv", ".tsv", ".txt"}
WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xls", ".ods"}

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
        return list(_sheets_among(_in_top_folder(file, _zipped_files(file, content))))
    if suffix in WORKBOOK_SUFFIXES:
        return _workbook_sheets(file, content)
    if suffix in TEXT_SUFFIXES:
        return list(_sheets_among({file: lambda: content}))
    raise BadInput(Fault(file, "is not a folder, a zip or a workbook"))


def every_sheet_in(file: str, content: bytes) -> list[Sheet]:
    """For files that are known by what they hold: a zip gives each of its folders, and each sheet of each workbook."""
    if PurePosixPath(file).suffix.lower() != ".zip":
        return sheets_in(file, content)
    files = {path: read for path, read in _zipped_files(file, content).items() if not path.name.startswith((".", "~$"))}
    return [sheet for path, read in files.items() for sheet in sheets_in(str(path).lstrip("./"), read())]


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


def _zipped_files(file: str, content: bytes) -> dict[PurePosixPath, Callable[[], bytes]]:
    archive = open_zip(file, content, limits.MOST_UNPACKED_BYTES)
    return {
        PurePosixPath(name.replace("\\", "/")): partial(unpack, file, archive, name)
        for name in sorted(archive.namelist())
        if not name.startswith("__MACOSX") and PurePosixPath(name).suffix.lower() in TEXT_SUFFIXES | WORKBOOK_SUFFIXES
    }


def _in_top_folder(file: str, files: Mapping[PurePosixPath, Callable[[], bytes]]) -> dict[str, Callable[[], bytes]]:
    """People zip either the files or the folder that holds them."""
    folders = {path.parent for path in [path for path in files if path.suffix.lower() != ".txt"] or files}
    depth = min((len(folder.parts) for folder in folders), default=0)
    top = sorted(folder for folder in folders if len(folder.parts) == depth)
    if len(top) > 1:
        raise BadInput(Fault(file, f"has tables in both {top[0]} and {top[1]}; zip one folder"))
    return {path.name: read for path, read in files.items() if path.parent in top}


def _workbook_sheets(file: str, content: bytes) -> list[Sheet]:
    return [Sheet(as_name(name), f"{file}, sheet {name}", read) for name, read in open_workbook(file, content).items()]
