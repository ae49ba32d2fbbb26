"""A workbook's cells as text. Each library is imported when needed, as most markets are CSV and start faster."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import MAXYEAR, date, datetime, time, timedelta
from functools import partial, reduce
from typing import Any

from portal.tables import limits
from portal.tables.archives import open_zip, unpack
from portal.tables.error_cells import marked_in_ods, marked_in_xlsx
from portal.tables.faults import BadInput, Fault
from portal.tables.markup import elements_in
from portal.tables.writer import zipped

_CELL_OR_ROW = re.compile(rb"""<(?:\w+:)?(c|row)(?=[\s/>])(?:[^<>]*?\sr\s*=\s*["']([^"']*))?""")
_PLACE = re.compile(rb"([A-Za-z]{0,3})([0-9]{1,7})")
_OF_A_BLANK_CELL = {"number-columns-repeated", "style-name", "content-validation-name"}
# Calamine reserves memory for as many strings as a workbook claims to have, and aborts the process if it cannot.
_MILLIONS_OF_STRINGS = re.compile(rb"""uniqueCount\s*=\s*(["'])[^"'<]{7,}\1""")
_UNREADABLE = "is damaged, needs a password, or is not a workbook"


def open_workbook(file: str, content: bytes) -> dict[str, Callable[[], list[list[str]]]]:
    """For each sheet's name, what reads its cells."""
    if content.startswith(b"PK"):
        content = _fit_for_calamine(file, content)
    with _refusing(file, _UNREADABLE):
        names, rows = _open_zipped(content) if content.startswith(b"PK") else _open_xls(content)

    def cells(name: str) -> list[list[str]]:
        with _refusing(file, f"sheet {name} is damaged"):
            return [[_cell_text(cell) for cell in row] for row in rows(name)]

    return {name: partial(cells, name) for name in names}


@contextmanager
def _refusing(file: str, cause: str) -> Iterator[None]:
    """On a damaged file xlrd raises almost anything, and Calamine may panic, which is not even an Exception."""
    try:
        yield
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise BadInput(Fault(file, cause)) from error


def _open_zipped(content: bytes) -> tuple[list[str], Callable[[str], Any]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def rows(name: str) -> Any:
        sheet = book.get_sheet_by_name(name)
        cells = sheet.to_python(skip_empty_area=False)
        # A number merged down several rows may be each one's, or their total. As text, it is refused.
        for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
            if top < len(cells) and column < len(cells[top]) and isinstance(cells[top][column], int | float):
                for row in cells[top + 1 : bottom + 1]:
                    row[column] = "#MERGED"
        return cells

    return book.sheet_names, rows


def _open_xls(content: bytes) -> tuple[list[str], Callable[[str], Any]]:
    """Calamine reads these too, but takes an error cell for a blank."""
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), on_demand=True, ragged_rows=True)

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if moment.time() != time() else moment.date()
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    return book.sheet_names(), lambda name: (map(value, row) for row in book.sheet_by_name(name).get_rows())


def _fit_for_calamine(file: str, workbook: bytes) -> bytes:
    """Within the limits, and with its error cells as text."""
    archive = open_zip(file, workbook, limits.MOST_UNPACKED_WORKBOOK_BYTES)
    if any(name.lower().endswith("workbook.bin") for name in archive.namelist()):  # its extent cannot be checked
        raise BadInput(Fault(file, "is a binary workbook (XLSB); save it as XLSX"))
    parts = {name: unpack(file, archive, name) for name in archive.namelist()}
    for name, part in parts.items():
        rows, columns = _ods_extent(file, part) if name == "content.xml" else _xlsx_extent(file, part)
        if rows * columns > limits.MOST_WORKBOOK_CELLS:  # one stray cell would have it all laid out in memory
            spans = f"has a sheet that spans more than {limits.MOST_WORKBOOK_CELLS:,} cells"
            raise BadInput(Fault(file, f"{spans}; look for a stray one, or use CSV"))
    marked = {
        name: marked_in_ods(part) if name == "content.xml" else marked_in_xlsx(_MILLIONS_OF_STRINGS.sub(b"", part))
        for name, part in parts.items()
    }
    return workbook if marked == parts else zipped(marked)


def _ods_extent(file: str, part: bytes) -> tuple[int, int]:
    """It also refuses broken XML, on which Calamine never returns."""
    row = column = rows = columns = 0
    is_filled = False
    for element in elements_in(file, part):
        tag, given = _local(element.tag), {_local(name): value for name, value in element.items()}
        repeats = given.get("number-rows-repeated" if tag == "table-row" else "number-columns-repeated", "1")
        if not re.fullmatch("[0-9]{1,9}", repeats):
            raise BadInput(Fault(file, _UNREADABLE))
        if tag.endswith("table-cell"):
            column += int(repeats)
            if len(element) or given.keys() - _OF_A_BLANK_CELL:
                columns, is_filled = max(columns, column), True
        elif tag == "table-row":
            row += int(repeats)
            rows, column, is_filled = max(rows, row * is_filled), 0, False
        elif tag == "table":
            row = 0
        element.clear()
    return rows, columns


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _xlsx_extent(file: str, part: bytes) -> tuple[int, int]:
    row = column = rows = columns = 0
    for tag, given in (found.groups() for found in _CELL_OR_ROW.finditer(part)):
        if given is None:  # it follows the one before
            row, column = (row + 1, 0) if tag == b"row" else (row, column + 1)
        elif place := _PLACE.fullmatch(given):
            row, column = int(place[2]), reduce(lambda number, letter: number * 26 + letter % 32, place[1], 0)
        else:
            raise BadInput(Fault(file, _UNREADABLE))
        rows, columns = max(rows, row), max(columns, column)
    return rows, columns


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"  # what a spreadsheet shows: no float noise, and 253 for 253.0
    if isinstance(cell, datetime) and cell.year < MAXYEAR:  # a time is a float too
        cell = (cell + timedelta(milliseconds=500)).replace(microsecond=0)
    return cell.isoformat() if isinstance(cell, date) else str(cell)
