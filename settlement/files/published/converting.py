"""Tells the published files apart by what they hold, and converts them together."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from portal.tables.cells import MOST_TITLE_ROWS, decode, heading_name
from portal.tables.faults import BadInput, Fault, Findings
from portal.tables.sources import Grid, Sheet, every_sheet_in
from settlement.files.contracts import is_xml
from settlement.files.published import capability, daily_tags, hourly
from settlement.files.published.result import Converted

KINDS = "a Seasonal Claimed Capability report, hourly prices, system load, oil prices in $/gallon or peak contributions"
# What no other kind of file has among its headings.
_MARKS = {
    "generator_name": capability.GENERATORS,
    "drr_name": capability.DEMAND,
    "rt_lmp": hourly.PRICES,
    "total_load": hourly.SYSTEM_LOAD,
    "usd_per_gallon": hourly.OIL,
}
_RETIRED = "retired_deactivated"


class Published(NamedTuple):
    name: str
    content: bytes
    # The Capacity Zone that its prices or peak contributions are for.
    zone: str = ""


def convert(
    files: Sequence[Published],
    known_loads: Callable[[Iterable[datetime]], Mapping[datetime, Decimal]] = lambda hours: {},
) -> Converted:
    """Raises BadInput with the faults. `known_loads` gives the system load in hours for which no file does."""
    conversion = _Conversion()
    for file in files:
        conversion.take(file)
    found, prices = conversion.found, conversion.prices
    loads = conversion.loads | {hour.start: hour.load for each in prices if each.is_hub for hour in each.hours}
    lacking = {hour.start for each in prices for hour in each.hours} - loads.keys()
    loads |= known_loads(lacking) if lacking else {}
    hourly.check_one_price_an_hour(prices)
    for each in prices:
        hourly.add_prices(each, loads, found)
    conversion.tags.convert(found)
    if empty := [table for table, rows in found.rows.items() if not rows]:
        raise BadInput(Fault(", ".join(file.name for file in files), f"has no rows for {', '.join(empty)}"))
    if "participants" in found.rows:  # two sheets may name one company
        found.rows["participants"] = list({row[0]: row for row in found.rows["participants"]}.values())
    found.notes += [f"Warning: {warning}" for warning in dict.fromkeys(conversion.findings.warnings)]
    return found


def _zone_of(file: Published) -> str:
    if not file.zone:
        raise BadInput(Fault(file.name, "does not say which Capacity Zone it is for, so give the zone"))
    return file.zone


class _Conversion:
    def __init__(self) -> None:
        self.found, self.findings = Converted(), Findings()
        self.tags = daily_tags.Tags(self.findings)
        self.prices: list[hourly.HourlyPrices] = []
        self.loads: dict[datetime, Decimal] = {}

    def take(self, file: Published) -> None:
        if not file.content.startswith(b"PK") and is_xml(file.content):
            self.tags.add(file.name, daily_tags.tags_in_xml(file.name, file.content), _zone_of(file))
            return
        sheets = [sheet for sheet in every_sheet_in(file.name, file.content) if sheet.name != _RETIRED]
        passed_over = [sheet.file for sheet in sheets if not self._take_sheet(sheet, file)]
        if len(passed_over) == len(sheets):
            raise BadInput(Fault(file.name, f"is not {KINDS}"))
        self.found.notes += [f"{name} is not a table of those, and was passed over." for name in passed_over]

    def _take_sheet(self, sheet: Sheet, file: Published) -> bool:
        content, found, findings = sheet.read(), self.found, self.findings
        sheet = replace(sheet, read=lambda: content)
        text = "" if isinstance(content, list) else decode(sheet.file, content, findings)
        top = content[:MOST_TITLE_ROWS] if isinstance(content, list) else _top_rows(text)
        if daily_tags.is_tag_grid(top):
            grid = content if isinstance(content, list) else daily_tags.grid_of(sheet.file, text)
            self.tags.add(sheet.file, daily_tags.tags_in_grid(sheet.file, grid, findings), _zone_of(file))
            return True
        table = next(
            (_MARKS[name] for row in top if len(row) > 1 for name in map(heading_name, row) if name in _MARKS), None
        )
        if table is hourly.PRICES:
            self.prices.append(hourly.read_prices(sheet, _zone_of(file), found, findings))
        elif table is hourly.SYSTEM_LOAD:
            self.loads |= hourly.convert_system_load(sheet, found, findings)
        elif table is hourly.OIL:
            hourly.convert_oil(sheet, found, findings)
        elif table:
            grid = content if isinstance(content, list) else capability.grid_of(sheet.file, text, table)
            capability.convert_capability(sheet, grid, table, found, findings)
        return table is not None


def _top_rows(text: str) -> Grid:
    """Near enough to recognise a heading, whatever the separator."""
    return [re.split(r"[,;\t|]", line) for line in text[:65536].split("\n")[:MOST_TITLE_ROWS]]
