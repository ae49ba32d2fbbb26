"""The portal's own table of bilaterals. Its columns are the terms of the API."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from typing import Any

from portal.dates import Month
from portal.market.models import Season
from portal.tables.faults import ROW, BadInput, Fault, Findings
from portal.tables.reader import read_table
from portal.tables.schema import DAY, ID, INTERVAL, MONTH, PERIOD, YES_NO, Column, Number, Table, one_of
from portal.tables.sources import Sheet
from settlement.bilaterals.models import Kind, When, show_when
from settlement.bilaterals.terms import Terms
from settlement.bulk.items import Item

MOST_ROWS = 10_000
AS_NEW = "For a new bilateral, leave the column bilateral blank."
_SIDES = [f"{side}_{noun}" for noun in ("resource", "participant") for side in ("transferring", "acquiring")]
_OPTIONAL: dict[str, Any] = {
    **dict.fromkeys([*_SIDES, "zone"], ID),
    "month": MONTH,
    "period": PERIOD,
    "season": one_of(Season),
    **dict.fromkeys(["first_month", "last_month"], MONTH),
    **dict.fromkeys(["first_day", "last_day"], DAY),
    "interval_start": INTERVAL,
    "mw": Number(places=3, nonzero=True),
    "price": Number(places=3),
    "ends": Number(places=0),
    "covers_project": YES_NO,
    "reference": ID,
}
BILATERALS = Table(
    "bilaterals",
    (
        Column("kind", one_of(Kind)),
        *(Column(name, kind, optional=True) for name, kind in _OPTIONAL.items()),
    ),
)
_SERIAL = Number(places=0, largest=Decimal(10**12))
# As the list exports them. A row that has a number edits that bilateral.
NUMBERED = replace(
    BILATERALS,
    columns=(
        Column("bilateral", _SERIAL, optional=True),
        *BILATERALS.columns,
        Column("version", _SERIAL, optional=True),
    ),
)

Row = dict[str, Any]


def items_in_sheet(sheet: Sheet, findings: Findings) -> list[Item]:
    findings.most = MOST_ROWS * len(NUMBERED.columns)
    frame = read_table(sheet, NUMBERED, findings)
    if frame.height > MOST_ROWS:
        raise BadInput(Fault(sheet.file, f"has more than {MOST_ROWS:,} rows; split it"))
    faults: dict[int, list[str]] = defaultdict(list)
    for fault in findings.faults:
        faults[fault.row or 0].append(f"{fault.column}: {fault.cause}." if fault.column else f"{fault.cause}.")
    items = {number: Item(f"Row {number}", faults=causes) for number, causes in faults.items()}
    deals: dict[object, dict[int, Row]] = defaultdict(dict)
    for number, cells in zip(frame[ROW], NUMBERED.rows(frame), strict=True):
        if number not in faults:
            row = _given(cells)
            deals[_deal_of(row) or number][number] = row
    items |= {min(rows): _item(rows) for rows in deals.values()}
    in_order = [item for _, item in sorted(items.items())]
    _refuse_repeated_numbers(in_order)
    return in_order


def _refuse_repeated_numbers(items: list[Item]) -> None:
    places: dict[int, str] = {}
    for item in items:
        if item.number is not None and (first := places.setdefault(item.number, item.place)) != item.place:
            item.faults.append(f"bilateral: {item.number} is also in {first.lower()}. {AS_NEW}")
            item.terms = None


def _given(cells: Row) -> Row:
    row = {name: value for name, value in cells.items() if value}
    row |= {name: int(cells[name]) for name in ("ends", "bilateral", "version") if cells[name] is not None}
    if row["kind"] == Kind.PERFORMANCE and "interval_start" in row:
        row.setdefault("month", Month.of(row["interval_start"]))
    if row["kind"] == Kind.LOAD and "month" in row and not row.keys() & {"first_month", "last_month"}:
        row["first_month"] = row["last_month"] = row.pop("month")
    return row


def _deal_of(row: Row) -> object:
    """Rows that differ only in when and how much make one deal: always for scores, and for load that is named."""
    if row["kind"] != Kind.PERFORMANCE and not (row["kind"] == Kind.LOAD and row.keys() & {"reference", "bilateral"}):
        return None
    varies = ("mw", "interval_start", "first_month", "last_month")
    period = row["first_month"].period if "first_month" in row else ""
    return period, *((name, value) for name, value in row.items() if name not in varies)


def _item(rows: dict[int, Row]) -> Item:
    first = rows[min(rows)]
    is_run = list(rows) == list(range(min(rows), max(rows) + 1))
    numbers = f"{min(rows)} to {max(rows)}" if is_run else ", ".join(map(str, rows))
    item = Item(f"Rows {numbers}" if len(rows) > 1 else f"Row {min(rows)}")
    item.number, item.version = first.get("bilateral"), first.get("version")
    terms = Terms(**{name: first[name] for name in first.keys() - {"interval_start", "bilateral", "version"}})
    if terms.kind != Kind.PERFORMANCE and "interval_start" in first:
        item.faults.append(f"interval_start: The kind “{terms.kind}” does not take this.")
    elif terms.kind == Kind.PERFORMANCE or len(rows) > 1:
        terms = replace(terms, mw=None, schedule=_schedule(rows, item))
        if terms.kind == Kind.LOAD and not item.faults:
            months = [when for when in terms.schedule if isinstance(when, Month)]
            terms = replace(terms, first_month=min(months), last_month=max(months))
    elif terms.kind != Kind.TERMINATION and terms.mw is None and item.number is None:
        item.faults.append("mw: Give the MW to transfer.")
    item.terms = None if item.faults else terms
    return item


def _schedule(rows: dict[int, Row], item: Item) -> dict[When, Decimal]:
    schedule: dict[When, Decimal] = {}
    for number, row in rows.items():
        is_load = row["kind"] == Kind.LOAD
        needed = ["first_month", "last_month", "mw"] if is_load else ["interval_start", "mw"]
        if missing := [name for name in needed if name not in row]:
            item.faults.append(f"Row {number} needs {' and '.join(missing)}.")
            continue
        term = row["first_month"].through(row["last_month"]) if is_load else [row["interval_start"]]
        if not term:
            item.faults.append(f"Row {number} ends before it starts.")
        if repeated := [when for when in term if when in schedule]:
            item.faults.append(
                f"Row {number} gives {show_when(repeated[0])} again. A second deal needs its own reference."
            )
        schedule |= dict.fromkeys(term, row["mw"])
    return schedule
