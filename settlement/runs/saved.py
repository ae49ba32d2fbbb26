"""What a run's saved inputs say, however the market's data have changed since."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from portal.dates import Month
from portal.errors import Refusal
from portal.tables.changes import changes_between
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
        again = f"The saved inputs were settled again, giving {counted(self.lines, 'line')}."
        if self.matches:
            return Panel("It matches", f"{again} Each is the same to the cent.")
        grid = differences_grid("It does not match", self.differences, "As saved", "Replayed")
        return Panel(grid.title, f"{again} {counted(len(self.differences), 'line')} differ.", grids=[grid])


def replay(run: Run, on_month: Callable[[Month], None] = lambda month: None) -> Replay:
    lines = settle(engine_input(saved_tables(run)), run.month, on_month, explain=False).lines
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
        for change in changes_between(table, before[table], tables[table], MOST_CHANGES_LISTED)
    ]
