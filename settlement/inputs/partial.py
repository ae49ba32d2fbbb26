"""A few of a market's tables, such as a list's export, read against the rest as the portal holds it."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from portal.tables.cells import read_cells
from portal.tables.faults import ROW, Fault, Findings
from portal.tables.reader import TableSet, read_tables, with_names_of
from portal.tables.schema import Table
from portal.tables.sources import Sheet
from settlement.files import tables as t
from settlement.files.checks import check_market
from settlement.files.response_tables import ASSETS
from settlement.inputs.catalogue import store_of

_REFERRED_TO = (t.PERIODS, t.ZONES, t.PARTICIPANTS, t.RESOURCES, ASSETS, t.OBLIGATIONS)


def is_partial(sheets: Sequence[Sheet]) -> bool:
    """A table with no key comes only with a whole market, whose periods say which stored rows it stands for."""
    names = {sheet.name for sheet in with_names_of(t.MARKET_TABLES, sheets)}
    return all(table.key for table in t.MARKET_TABLES if table.name in names)


def read_partial(sheets: Sequence[Sheet], *, name: str, is_replacing: bool) -> TableSet:
    """Hold the market's lock until it is stored. Raises BadInput with its faults."""
    findings = Findings()
    given = read_tables(sheets, [replace(table, required=False) for table in t.MARKET_TABLES], findings)
    if not given.files:
        findings.add(Fault(name, "holds no market table; name a file or a sheet for its table, like resources.csv"))
    elif is_replacing:
        findings.add(Fault(name, "is not a whole market, so it cannot replace one; load it without that option"))
    if not findings.faults:
        named = {sheet.name: sheet for sheet in with_names_of(t.MARKET_TABLES, sheets)}
        for table in (table for table in t.MARKET_TABLES if table in given):
            given.frames[table.name] = with_absent_columns(table, given[table], named[table.name])
    unreadable = given.files.keys() - given.frames.keys()
    around = {table.name: _over_stored(table, given) for table in _REFERRED_TO if table.name not in unreadable}
    check_market(replace(given, frames=given.frames | around), findings, only=given.frames.keys())
    findings.raise_faults()
    return replace(given, frames=given.frames | {t.PERIODS.name: around[t.PERIODS.name]})


def with_absent_columns(table: Table, rows: pl.DataFrame, sheet: Sheet) -> pl.DataFrame:
    """A column that the sheet lacks keeps what is stored: correcting energy must not wipe out a reading's reserves."""
    if rows.is_empty() or not table.key or table is t.DEMAND_VALUES:  # a new value owes nothing to the old one
        return rows
    given = read_cells(sheet, table, Findings()).frame.columns
    if not (absent := [name for name in table.names if name not in (*given, *table.key)]):
        return rows
    stored = store_of(table).read_around(rows[table.key[0]]).select(*table.key, *absent)
    merged = rows.drop(absent).join(stored, on=table.key, how="left", nulls_equal=True, maintain_order="left")
    usual = (column for column in table.columns if column.name in absent and column.default is not None)
    filled = (pl.col(column.name).fill_null(column.to_cell(None)) for column in usual)
    return merged.with_columns(filled).select(rows.columns)


def _over_stored(table: Table, given: TableSet) -> pl.DataFrame:
    """The stored rows, with the file's in place of those that have their keys. Only the file's have row numbers."""
    store = store_of(table)
    stored = store.read(store.stored()).select(pl.lit(None, pl.UInt32).alias(ROW), *table.names)
    if table not in given:
        return stored
    return pl.concat([given[table], stored.join(given[table], on=table.key, how="anti")], how="vertical_relaxed")
