"""Peak contribution uploads, in CSV or XML: each load asset's tag for each day."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from portal.dates import Month, months_of
from portal.numbers import Fraction, to_mw
from portal.tables import values
from portal.tables.cells import split_rows
from portal.tables.faults import BadInput, Fault, Findings
from portal.tables.markup import parse_xml
from portal.tables.schema import ID
from portal.tables.sources import Grid
from portal.wording import counted
from settlement.files.published.result import Converted


class Tag(NamedTuple):
    row: int | None
    # The customer, asset, tag date, period's first day and MW, as text.
    cells: tuple[str, ...]


_LAYOUT = "give customer, asset and tag date, and on the next row the period's first day and MW"
_FIELDS: dict[str, Callable[[str], Any]] = {
    "customer": ID.parse,
    "asset": ID.parse,
    "tag date": values.parse_day,
    "period begin date": values.parse_day,
    "MW": partial(values.parse_number, places=3),
}


def is_tag_grid(grid: Grid) -> bool:
    return next((values.as_name("".join(row)) for row in grid if "".join(row).strip()), "") == "daily_tag"


def grid_of(file: str, text: str) -> Grid:
    if ";" in text:  # such a file's commas are decimal marks
        return split_rows(file, text.replace(",", "."), ";")
    return split_rows(file, text, "," if "," in text else "\t")


def tags_in_grid(file: str, grid: Grid, findings: Findings) -> Iterator[Tag]:
    rows = [(number, [cell.strip() for cell in row if cell.strip()]) for number, row in enumerate(grid, 1)]
    asset: list[str] = []
    waiting = 0  # the row of an asset that has had no MW yet
    for number, cells in [*[row for row in rows if row[1]][1:], (0, ["***"])]:
        if cells == ["***"] or len(cells) == len(("customer", "asset", "tag date")):
            if waiting:
                findings.add(Fault(file, _LAYOUT, waiting))
            asset, waiting = ([], 0) if cells == ["***"] else (cells, number)
        elif asset and len(asset) + len(cells) == len(_FIELDS):
            waiting = 0
            yield Tag(number, (*asset, *cells))
        else:
            findings.add(Fault(file, _LAYOUT, number))


def tags_in_xml(file: str, content: bytes) -> Iterator[Tag]:
    # The guide's own example prints its opening lines twice.
    opening = re.match(rb"(\s*<\?xml[^>]*>[^<]*<!DOCTYPE[^>]*>\s*<DailyTags\s*>)(?=\s*<\?xml)", content)
    root = parse_xml(file, content[opening.end() :] if opening else content)
    if root.tag != "DailyTags":
        raise BadInput(Fault(file, "is XML, but not a peak contribution upload: it must be DailyTags"))
    for asset in root:
        about = [asset.get(name, "") for name in ("CustomerId", "AssetId", "TagDate")]
        for tag in list(asset) or [asset]:
            yield Tag(
                None,
                tuple(text.strip() for text in (*about, tag.get("CapPeriodBeginDate", ""), tag.get("MWAmount", ""))),
            )


class Tags:
    """Gathers several files' tags, since each may hold only some days of a month."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.by_month: dict[tuple[str, str, Month], dict[tuple[date, str], Decimal]] = defaultdict(dict)

    def add(self, file: str, tags: Iterator[Tag], zone: str) -> None:
        findings, has_own = self.findings, False
        for place, tag in enumerate(tags, 1):
            where = file if tag.row else f"{file}, tag {place}"
            if (parsed := _parse(where, tag, findings)) is None:
                continue
            customer, asset, day, begins, mw = parsed
            own = months_of(Month.of(day).period)[0].first_day
            if begins == own.replace(year=own.year + 1):
                continue  # a tag for the coming period, sent ahead
            has_own = True
            if begins != own:
                findings.add(Fault(where, f"the period of {day} begins on {own}", tag.row, "period begin date"))
            elif mw > 0:
                findings.add(Fault(where, "a load's tag is negative", tag.row, "MW"))
            elif self.by_month[customer, zone, Month.of(day)].setdefault((day, asset), -mw) != -mw:
                findings.add(Fault(where, f"asset {asset} already has another tag for {day}", tag.row, "MW"))
        if not (has_own or findings.faults):
            findings.add(Fault(file, "has no tag that is for its own day's period"))
        findings.raise_faults()

    def convert(self, found: Converted) -> None:
        """A month's contribution is the average, over the days given, of the sum of the customer's assets."""
        for (customer, zone, month), own in sorted(self.by_month.items()):
            days = len({day for day, _ in own})
            average = to_mw(Fraction(sum(own.values())) / days)
            found.add("peak_loads", [(customer, zone, month, month, average)])
            part = "" if days == month.last_day.day else f", which stand for all {month.last_day.day}"
            found.notes.append(
                f"Daily Tags: {average:,} MW for {customer} in {month.name}, "
                f"the average of {counted(days, 'day')}{part}."
            )


def _parse(where: str, tag: Tag, findings: Findings) -> list[Any] | None:
    parsed = []
    for (name, parse), text in zip(_FIELDS.items(), tag.cells, strict=True):
        try:
            if not text:
                raise ValueError("a value is needed here")
            parsed.append(parse(text))
        except ValueError as error:
            findings.add(Fault(where, str(error), tag.row, name))
    return parsed if len(parsed) == len(_FIELDS) else None
