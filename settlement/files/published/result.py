from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

from portal.dates import EASTERN
from portal.tables.sources import Sheet
from portal.tables.writer import rows_csv

COLUMNS = {
    "participants": ("participant", "name"),
    "fleet": ("resource", "name", "participant", "type", "location"),
    "ratings": ("resource", "season", "effective_on", "mw"),
    "energy_prices": ("hour_start", "zone", "lmp", "system_load_mw"),
    "system_loads": ("hour_start", "mw"),
    "fuel_prices": ("date", "oil"),
    "peak_loads": ("participant", "zone", "first_month", "last_month", "peak_mw"),
}


@dataclass
class Converted:
    """Rows by table, and what was found and done, in words."""

    rows: dict[str, list[Sequence[object]]] = field(default_factory=lambda: defaultdict(list))
    notes: list[str] = field(default_factory=list)

    def add(self, table: str, rows: Iterable[Sequence[object]]) -> None:
        self.rows[table] += rows

    def csv(self, table: str) -> bytes:
        def cell(value: object) -> object:
            return value.astimezone(EASTERN).isoformat(timespec="minutes") if isinstance(value, datetime) else value

        return rows_csv(COLUMNS[table], (list(map(cell, row)) for row in self.rows[table])).encode()

    def sheet(self, table: str) -> Sheet:
        return Sheet(table, f"{table}, as converted", partial(self.csv, table))
