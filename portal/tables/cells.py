"""Finds a table's headings in a sheet, and gives the cells below them as text."""

import codecs
import csv
import io
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice, zip_longest

import polars as pl

from portal.tables import limits, reports
from portal.tables.faults import ROW, BadInput, Fault, Findings
from portal.tables.schema import HOUR, ID, NAME, Table
from portal.tables.sources import Grid, Sheet
from portal.tables.values import as_name, shown

SEPARATORS = ",;\t|"
MOST_TITLE_ROWS = 30
_HOUR_ENDINGS = {"hour_ending", "hourending", "hour_end", "hr_end", "he", "trading_interval"}
# No heading can become this.
_ENDING = "hour ending"
# Ends the heading of a column that an export adds for people to read.
NOT_IMPORTED = "(not imported)"
_UNITS = re.compile(r"\(([^()]*)\)\s*$")
# By a column's name: units that a heading might state, and those that the column takes.
_WRONG_UNITS = (
    (r"(.*_)?mw", r"[kg]wh?", "MW"),
    (r"(.*_)?price|per", r".*(mw_(day|mo|y)|kw_(day|y)).*", "$/kW-month, or $/MWh for energy"),
    (r"oil|gas", r".*(gal|bbl|barrel|therm).*", "$/MMBtu"),
    (r"(.*_)?(start|end)|hour ending", r".*(utc|gmt|central|pacific).*", "Eastern times, or times with an offset"),
)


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
    # The rows above it, with their numbers.
    above: list[tuple[int, list[str]]]
    as_written: list[str]


def read_cells(sheet: Sheet, table: Table, findings: Findings) -> Cells:
    content, separator = sheet.read(), ""
    if isinstance(content, bytes):
        content = _as_utf8(sheet.file, content, findings)
        if _has_too_many_lines(content):
            raise BadInput(Fault(sheet.file, f"has more than {limits.MOST_ROWS:,} rows"))
        start = content[:65536].decode(errors="ignore")
        top = start.split("\n")[:MOST_TITLE_ROWS]
        candidates = {mark: _find_headings(csv.reader(top, delimiter=mark), table) for mark in SEPARATORS}
        separator, headings = max(candidates.items(), key=lambda candidate: candidate[1].known)
        if not reports.may_be_report(start):
            _check_headings(sheet.file, headings, table, findings)
            columns = _text_columns(sheet.file, content, separator, headings)
            may_be_padded = not content.isascii() or any(mark in content for mark in b' \t\v\f"')
            del content  # trimming needs the room
            body = pl.DataFrame(_trimmed(columns) if may_be_padded else columns)
            return Cells(_under_headings(sheet.file, body, headings, table, findings), separator)
        separator = next(mark for mark in start if mark in SEPARATORS) if not headings.known else separator
        content = split_rows(sheet.file, content.decode(), separator)
    if reports.is_report(content):
        content = reports.as_plain_table(sheet.file, content, lambda row: _find_headings([row], table).known)
    headings = _find_headings(content, table)
    _check_headings(sheet.file, headings, table, findings)
    body = pl.DataFrame(_trimmed(_grid_columns(content[headings.row :], len(headings.names))))
    return Cells(_under_headings(sheet.file, body, headings, table, findings), separator)


def _has_too_many_lines(content: bytes) -> bool:
    if len(content) <= limits.MOST_ROWS:
        return False
    # Polars counts them five times as fast as `bytes.count`.
    lines = pl.scan_csv(content, has_header=False, quote_char=None, schema={"line": pl.String})
    return bool(lines.select(pl.len()).collect().item() > limits.MOST_ROWS)


def _as_utf8(file: str, content: bytes, findings: Findings) -> bytes:
    is_already = content.isascii() and not any(mark in content for mark in b"\0\r\x1a")
    text = content if is_already else decode(file, content, findings).encode()
    return b" " + text if text.startswith((b"x^", b"x\x01")) else text  # Polars would take these for zlib's mark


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
        if "\r" in text:
            text = re.sub(r"\r+\n?", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n").replace("\r", "\n")
        return text.removesuffix("\x1a")
    raise BadInput(Fault(file, "is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV UTF-8"))


def heading_name(heading: str) -> str:
    return as_name(_UNITS.sub("", heading))


def _is_a_note(heading: str) -> bool:
    return as_name(heading).endswith(as_name(NOT_IMPORTED))


def _find_headings(rows: Iterable[list[str]], table: Table) -> _Headings:
    """The first row with the most known headings, since a title may stand above them."""
    spellings = {name.replace("_", ""): name for name in table.names}
    top = list(islice(((number, row) for number, row in enumerate(rows, start=1) if row), MOST_TITLE_ROWS))
    best = _Headings(1, [], 0, [], [])
    for place, (number, row) in enumerate(top):
        without_units = (NOT_IMPORTED if _is_a_note(cell) else heading_name(cell) for cell in row)
        names = _with_hour_ending([spellings.get(name.replace("_", ""), name) for name in without_units], table)
        while names and not names[-1]:
            names.pop()
        if (known := len(set(names) & set(table.names))) > best.known:
            best = _Headings(number, names, known, top[:place], row)
    return best


def _with_hour_ending(names: list[str], table: Table) -> list[str]:
    """A date and an hour ending may stand in for the hour's start. A bare `hour` could be either end, so may not."""
    start = next((column.name for column in table.columns if column.kind is HOUR), None)
    endings = [name for name in names if name in _HOUR_ENDINGS]
    if start is None or start in names or "date" not in names or len(endings) != 1:
        return names
    return [{"date": start, endings[0]: _ENDING}.get(name, name) for name in names]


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
    if len(headings.names) > limits.MOST_COLUMNS:
        raise BadInput(Fault(file, f"has more than {limits.MOST_COLUMNS:,} columns", headings.row))
    missing = [name for name in needed if name not in headings.names]
    repeated = [name for name in table.names if headings.names.count(name) > 1]
    if missing or repeated:
        raise BadInput(
            *(Fault(file, "this column is missing", headings.row, name) for name in missing),
            *(Fault(file, "this heading appears twice", headings.row, name) for name in repeated),
        )
    _check_units(file, headings, table, findings)
    for number, row in headings.above:
        if _reads_as_data(row, headings, table):
            findings.add(Fault(file, f"this row of data stands above the headings in row {headings.row}", number))
    # A misspelt optional heading would otherwise pass silently for its default.
    absent = [name for name in table.names if name not in headings.names]
    for name in headings.names:
        if name and name not in (*table.names, _ENDING, NOT_IMPORTED) and not table.has_other_columns:
            hint = "".join(f"; did you mean {match}?" for match in get_close_matches(name, absent, n=1))
            findings.warnings.append(f"{file}: column {name} is not known and was ignored{hint}")


def _check_units(file: str, headings: _Headings, table: Table, findings: Findings) -> None:
    for name, heading in zip(headings.names, headings.as_written, strict=False):
        if name in (*table.names, _ENDING) and (units := _UNITS.search(heading)):
            for column, wrong, right in _WRONG_UNITS:
                if re.fullmatch(column, name) and re.fullmatch(wrong, as_name(units[1])):
                    findings.add(Fault(file, f"the heading says {shown(units[1])}; give {right}", headings.row, name))


def _text_columns(file: str, text: bytes, separator: str, headings: _Headings) -> list[pl.Series]:
    width = len(headings.names)
    if b'"' in text:
        return _grid_columns(split_rows(file, text.decode(), separator)[headings.row :], width)
    # Without quotes a line is a row, and Polars splits millions of them at once.
    with suppress(pl.exceptions.PolarsError):  # a row goes on past the last heading, or there is none
        return pl.read_csv(
            text,
            has_header=False,
            separator=separator,
            quote_char=None,
            skip_lines=headings.row - 1,
            schema=dict.fromkeys(map(str, range(width)), pl.String),
        )[1:].get_columns()
    lines = pl.Series([text.decode()]).str.split("\n").explode().slice(headings.row)
    fields = lines.str.splitn(separator, width + 1).struct.unnest()
    return _trimmed(fields.with_columns(pl.last().str.strip_chars(separator + " ")).get_columns())


def split_rows(file: str, text: str, separator: str) -> Grid:
    grid: Grid = []
    try:
        grid.extend(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise BadInput(Fault(file, "a quotation mark is misplaced or never closed", len(grid) + 1)) from error
    return grid


def _grid_columns(grid: Grid, width: int) -> list[pl.Series]:
    """Whatever lies past the last heading goes into one column, so that one long row cannot widen every row."""
    rows = ([*row[:width], "".join(row[width:])] if row[width:] else row for row in grid)
    return [pl.Series(str(place), cells, pl.String) for place, cells in enumerate(zip_longest(*rows))]


def _trimmed(columns: list[pl.Series]) -> list[pl.Series]:
    for place in range(len(columns)):  # in place, for the sake of memory
        columns[place] = columns[place].str.strip_chars().replace("", None)
    return columns


def _under_headings(
    file: str, body: pl.DataFrame, headings: _Headings, table: Table, findings: Findings
) -> pl.DataFrame:
    known = {name: place for place, name in enumerate(headings.names) if name in table.names}
    if body.is_empty():
        return pl.DataFrame(schema={ROW: pl.UInt32, **dict.fromkeys(known, pl.String)})
    places = body.columns
    body = body.with_row_index(ROW, offset=headings.row + 1)
    if all(column.has_nulls() for column in body.select(places)):
        body = body.filter(pl.any_horizontal(pl.col(places).is_not_null()))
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

    def cells(place: int) -> pl.Expr:
        return pl.col(places[place]) if place < len(places) else pl.lit(None, pl.String)

    columns = {name: cells(place) for name, place in known.items()}
    if _ENDING in headings.names:
        start = next(column.name for column in table.columns if column.kind is HOUR)
        ending = cells(headings.names.index(_ENDING)).str.replace(r"(?i)^HE\s*", "").str.replace(r"\.0$", "")
        columns[start] = pl.concat_str(columns[start], pl.lit(" HE "), ending)
    return body.select(ROW, **columns)
