"""Reads a text file that is too large to hold as cells, a piece at a time."""

import codecs
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import IO

import polars as pl

from portal.tables.cells import read_cells
from portal.tables.faults import ROW, BadInput, Fault, Findings
from portal.tables.reader import read_table
from portal.tables.reports import may_be_report
from portal.tables.schema import Table
from portal.tables.sources import TEXT_SUFFIXES, Sheet, sheets_in

PIECE_BYTES = 2**24


def only_sheet(name: str, content: bytes, table: Table) -> Sheet:
    sheets = sheets_in(name, content)
    named = [sheet for sheet in sheets if sheet.name == table.name] or sheets
    if len(named) != 1:
        raise BadInput(Fault(name, f"must hold one table, or one that is named {table.name}"))
    return named[0]


def read_in_pieces(name: str, file: IO[bytes], table: Table, findings: Findings) -> Iterator[pl.DataFrame]:
    """Rows keep their numbers in the file. The caller looks for keys that two pieces share."""
    piece = file.read(PIECE_BYTES) + file.readline()
    is_wide = piece.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in piece[:2]
    is_report = may_be_report(piece[:64].decode("utf-8-sig", "replace"))  # its trailer counts the whole
    if is_wide or is_report or len(piece) < PIECE_BYTES or PurePath(name).suffix.lower() not in TEXT_SUFFIXES:
        yield read_table(only_sheet(name, piece + file.read(), table), table, findings)
        return
    head, lines_before = b"", 0
    while piece:
        sheet, own = Sheet(table.name, name, (head + piece).__bytes__), Findings()
        shift = lines_before - head.count(b"\n")
        rows = read_table(sheet, table, own)
        findings.faults += [replace(fault, row=fault.row and fault.row + shift) for fault in own.faults]
        findings.total += own.total
        findings.warnings += [warning for warning in own.warnings if warning not in findings.warnings]
        yield rows.with_columns(pl.col(ROW) + shift)
        if not head:
            above = next(iter(read_cells(sheet, table, Findings()).frame[ROW]), piece.count(b"\n") + 1) - 1
            head = b"".join(line + b"\n" for line in piece.split(b"\n", above)[:above])
        lines_before += piece.count(b"\n")
        piece = file.read(PIECE_BYTES) + file.readline()
