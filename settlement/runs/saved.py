"""What a run's saved inputs say, however the market's data have changed since."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import polars as pl

from portal.dates import show_time
from portal.errors import Refusal
from portal.tables.faults import Findings
from portal.tables.reader import TableSet, read_tables
from portal.tables.schema import Table
from portal.tables.sources import Sheet, sheets_in
from portal.web.blocks import Panel
from portal.wording import counted
from settlement.files import tables as t
from settlement.files.market import engine_input
from settlement.rules.engine import settle
from settlement.runs.differences import Difference, amounts_of, differences
from settlement.runs.models import Run
from settlement.runs.review import differences_grid

MOST_CHANGES_LISTED = 50


def _sheets(run: Run) -> list[Sheet]:
    if not run.inputs:
        raise Refusal(f"{run} did not complete, so has no saved inputs.")
    with run.inputs.open("rb") as file:
        return sheets_in("inputs.zip", file.read())


def saved_tables(run: Run, without: Collection[Table] = ()) -> TableSet:
    wanted = [table for table in t.MARKET_TABLES if table not in without]
    findings = Findings()
    tables = read_tables(_sheets(run), wanted, findings)
    findings.raise_faults()
    return tables


@dataclass(frozen=True)
class Replay:
    lines: int
    differences: list[Difference]

    @property
    def matches(self) -> bool:
        return not self.differences

    @property
    def panel(self) -> Panel:
        again = f"The saved inputs were settled again just now, giving {counted(self.lines, 'line')}."
        if self.matches:
            return Panel("It matches", f"{again} Each is the same to the cent.")
        grid = differences_grid("It does not match", self.differences, "As saved", "Replayed")
        return Panel(grid.title, f"{again} {counted(len(self.differences), 'line')} differ.", grids=[grid])


def replay(run: Run) -> Replay:
    lines = settle(engine_input(saved_tables(run)), run.month).lines
    again = {(line.participant, line.resource, line.zone, line.item.value): line.amount for line in lines}
    return Replay(len(lines), differences(amounts_of(run.lines.all()), again))


def input_changes(previous: Run, tables: TableSet, files: Mapping[str, bytes]) -> list[list[str]]:
    """Rows of a table, what it is about, and what changed."""
    changed = {sheet.name for sheet in _sheets(previous) if sheet.read() != files[sheet.file]} - {t.PARTICIPANTS.name}
    if not changed:
        return []
    unchanged = [table for table in t.MARKET_TABLES if table.name not in changed]
    before = saved_tables(previous, without=unchanged)
    return [
        [table.name, *change]
        for table in t.MARKET_TABLES
        if table.name in changed
        for change in _changes(table, before[table].select(table.names), tables[table].select(table.names))
    ]


def _shown(value: Any) -> str:
    return show_time(value) if isinstance(value, datetime) else "blank" if value is None else str(value)


def _cells(row: Mapping[str, Any], names: Collection[str]) -> str:
    return "; ".join(f"{name} {_shown(row[name])}" for name in names if row[name] is not None)


def _changes(table: Table, before: pl.DataFrame, after: pl.DataFrame) -> Iterator[tuple[str, str]]:
    copy = pl.int_range(pl.len()).over(table.names).alias("copy")
    before, after = before.with_columns(copy), after.with_columns(copy)
    gone, new = (a.join(b, on=a.columns, how="anti", nulls_equal=True) for a, b in ((before, after), (after, before)))
    key = list(table.key) or before.columns
    figures = [name for name in table.names if name not in key]
    pairs = new.join(gone, on=key, nulls_equal=True, suffix="_before").sort(key)
    kinds = {
        "Added": new.join(gone, on=key, how="anti", nulls_equal=True).sort(key),
        "Taken away": gone.join(new, on=key, how="anti", nulls_equal=True).sort(key),
    }
    for row in pairs.head(MOST_CHANGES_LISTED).iter_rows(named=True):
        moved = (name for name in figures if row[name] != row[f"{name}_before"])
        yield _cells(row, key), "; ".join(f"{n} from {_shown(row[f'{n}_before'])} to {_shown(row[n])}" for n in moved)
    for kind, rows in kinds.items():
        yield from ((_cells(row, table.names), kind) for row in rows.head(MOST_CHANGES_LISTED).iter_rows(named=True))
    if unlisted := sum(max(rows.height - MOST_CHANGES_LISTED, 0) for rows in (pairs, *kinds.values())):
        yield f"{counted(unlisted, 'more row')}", "Compare the two runs' inputs"
