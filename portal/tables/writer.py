"""Writes tables that the reader, and a spreadsheet, take back unchanged."""

import csv
import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import polars as pl

from portal.dates import EASTERN
from portal.tables.schema import ID, INSTANT, NAME, YES_NO, Column, Table
from portal.tables.values import guard_formula


def table_csv(table: Table, frame: pl.DataFrame) -> bytes:
    """The table's rows in sorted order, so that the same data always give the same bytes."""
    in_order = frame.sort(table.key or table.names)
    return in_order.select(_as_text(in_order, column) for column in table.columns).write_csv().encode()


def _as_text(frame: pl.DataFrame, column: Column) -> pl.Expr:
    cell = pl.col(column.name)
    if column.kind.dtype == INSTANT:
        instants = frame[column.name].unique()  # thousands of readings share each
        written = instants.dt.convert_time_zone(EASTERN.key).dt.to_string("%Y-%m-%dT%H:%M%:z")
        return cell.replace_strict(instants, written, return_dtype=pl.String)
    if column.kind == YES_NO:
        return cell.replace_strict({True: "yes", False: "no"}, return_dtype=pl.String)
    if column.kind in (ID, NAME):
        texts = frame[column.name].drop_nulls().unique()
        return cell.replace({text: guarded for text in texts if (guarded := guard_formula(text)) != text})
    return cell


def rows_csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Pass numbers as numbers: text that starts with a minus sign is guarded as a formula."""
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(headings)
    guard = cache(guard_formula)
    writer.writerows([guard(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return output.getvalue()


def zipped(files: Mapping[str, bytes]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> Any:
    """A text cell needs no guard, but one that looks guarded would lose its apostrophe to the reader."""
    return sheet.write_string(row, column, guard_formula(text) if text.startswith("'") else text, *style)


def workbook(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """Each sheet's first row is its headings. Text stays text, whatever it looks like."""
    import xlsxwriter  # the commands that need no database start faster without it

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name[:31].strip("'"))
            sheet.add_write_handler(str, _write_text)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row, None if number else bold)
            sheet.freeze_panes(1, 0)
            sheet.autofit()
    return output.getvalue()
