"""Finds a table's headings in a sheet, and gives the cells below them as text."""

import codecs
import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice, zip_longest

import polars as pl

from portal.tables.faults import ROW, BadInput, Fault, Findings
from portal.tables.schema import ID, NAME, Table
from portal.tables.sources import Grid, Sheet
from portal.tables.values import as_name

SEPARATORS = ",;\t|"
MOST_TITLE_ROWS = 30


@dataclass(frozen=True)
class Cells:
    # One column of trimmed text for each known heading, null where blank, and the row number as a spreadsheet shows it.
    frame: pl.DataFrame
    separator: str = ""


@dataclass(frozen=True)
class _Headings:
    row: int
    names: list[str]
    known: int
    above: Grid


def read_cells(sheet: Sheet, table: Table, findings: Findings) -> Cells:
    content = sheet.read()
    if isinstance(content, list):
        separator, headings = "", _find_headings(content, table)
        _check_headings(sheet.file, headings, table, findings)
        body = _grid_frame(content[headings.row :])
    else:
        text = decode(sheet.file, content, findings)
        top = text[:65536].split("\n")[:MOST_TITLE_ROWS]
        candidates = {mark: _find_headings(csv.reader(top, delimiter=mark), table) for mark in SEPARATORS}
        separator, headings = max(candidates.items(), key=lambda candidate: candidate[1].known)
        _check_headings(sheet.file, headings, table, findings)
        body = _text_frame(sheet.file, text, separator, headings)
    return Cells(_under_headings(sheet.file, body, headings, table, findings), separator)


def decode(file: str, content: bytes, findings: Findings) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in content[:2]:
        encodings = ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252":
            findings.warnings.append(f"{file} is not UTF-8, and was read as Windows-1252; check its accented letters")
        return re.sub(r"\r+\n?", "\n", text).removesuffix("\x1a")
    raise BadInput(Fault(file, "is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV UTF-8"))


def _find_headings(rows: Iterable[list[str]], table: Table) -> _Headings:
    """The first row with the most known headings, since a title may stand above them."""
    spellings = {name.replace("_", ""): name for name in table.names}
    top = list(islice(rows, MOST_TITLE_ROWS))
    best = _Headings(1, [], 0, [])
    for number, row in enumerate(top, start=1):
        without_units = (as_name(re.sub(r"\(.*\)\s*$", "", heading)) for heading in row)
        names = [spellings.get(name.replace("_", ""), name) for name in without_units]
        while names and not names[-1]:
            names.pop()
        if (known := len(set(names) & set(table.names))) > best.known:
            best = _Headings(number, names, known, top[: number - 1])
    return best


def _reads_as_data(row: list[str], headings: _Headings, table: Table) -> bool:
    cells = {name: cell.strip() for name, cell in zip(headings.names, row, strict=False)}
    needed = [column for column in table.columns if not column.optional]
    try:
        for column in needed:
            column.kind.parse(cells[column.name])
    except (KeyError, ValueError):
        return False
    return all(cells[column.name] for column in needed) and any(column.kind not in (ID, NAME) for column in needed)


def _check_headings(file: str, headings: _Headings, table: Table, findings: Findings) -> None:
    needed = [column.name for column in table.columns if not column.optional]
    if not headings.known:
        raise BadInput(Fault(file, f"has no row of headings; it needs {', '.join(needed)}", row=1))
    missing = [name for name in needed if name not in headings.names]
    repeated = [name for name in table.names if headings.names.count(name) > 1]
    if missing or repeated:
        raise BadInput(
            *(Fault(file, "this column is missing", headings.row, name) for name in missing),
            *(Fault(file, "this heading appears twice", headings.row, name) for name in repeated),
        )
    for number, row in enumerate(headings.above, start=1):
        if _reads_as_data(row, headings, table):
            findings.add(Fault(file, f"this row of data stands above the headings in row {headings.row}", number))
    # A misspelt optional heading would otherwise pass silently for its default.
    absent = [name for name in table.names if name not in headings.names]
    for name in headings.names:
        if name and name not in table.names:
            hint = "".join(f"; did you mean {match}?" for match in get_close_matches(name, absent, n=1))
            findings.warnings.append(f"{file}: column {name} is not known and was ignored{hint}")


def _text_frame(file: str, text: str, separator: str, headings: _Headings) -> pl.DataFrame:
    if '"' not in text:
        # Without quotes a line is a row, and Polars splits millions of them at once.
        lines = pl.Series([text]).str.split("\n").explode().slice(headings.row)
        fields = lines.str.splitn(separator, len(headings.names) + 1).struct.unnest()
        return fields.with_columns(pl.last().str.strip_chars(separator + " "))
    grid: Grid = []
    try:
        grid.extend(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise BadInput(Fault(file, "a quotation mark is misplaced or never closed", len(grid) + 1)) from error
    width = len(headings.names)
    return _grid_frame([[*row[:width], "".join(row[width:])] if row[width:] else row for row in grid[headings.row :]])


def _grid_frame(grid: Grid) -> pl.DataFrame:
    return pl.DataFrame(pl.Series(str(place), cells, pl.String) for place, cells in enumerate(zip_longest(*grid)))


def _under_headings(
    file: str, body: pl.DataFrame, headings: _Headings, table: Table, findings: Findings
) -> pl.DataFrame:
    known = {name: place for place, name in enumerate(headings.names) if name in table.names}
    if body.is_empty():
        return pl.DataFrame(schema={ROW: pl.UInt32, **dict.fromkeys(known, pl.String)})
    places = body.columns
    body = (
        body.select(pl.all().str.strip_chars().replace("", None))
        .with_row_index(ROW, offset=headings.row + 1)
        .filter(pl.any_horizontal(pl.col(places).is_not_null()))
    )
    if beyond := places[len(headings.names) :]:
        findings.add_rows(
            file,
            body.filter(pl.any_horizontal(pl.col(beyond).is_not_null())),
            headings.names[-1],
            "the row goes on past the last heading; put quotes around a value that holds the separator",
        )
    for place, name in enumerate(headings.names[: len(places)]):
        if not name and body[places[place]].is_not_null().any():
            findings.warnings.append(f"{file}: column number {place + 1} has values but no heading, and was ignored")
    blank = pl.lit(None, pl.String)
    return body.select(
        ROW, *((pl.col(places[place]) if place < len(places) else blank).alias(name) for name, place in known.items())
    )
