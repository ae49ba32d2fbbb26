"""Which months a load would change after their Correction Limit (III.3.6)."""

from collections import Counter
from collections.abc import Callable, Collection

import polars as pl

from portal.dates import EASTERN, Month
from portal.tables.schema import DAY, HOUR, MONTH, PERIOD, Table
from settlement.files.response_tables import TERMS
from settlement.files.tables import EVENT_TABLES, MULTI_YEAR_AWARDS, RESOURCES, time_column
from settlement.inputs.comparison import Difference
from settlement.inputs.reach import overhanging_hours

# Whether a closed month of this table is open again, for the resource or participant that a row is about.
IsReopened = Callable[[Table, Month, str], bool]


def late_corrections(
    table: Table, difference: Difference, closed: Collection[Month], is_reopened: IsReopened, *, replace: bool
) -> set[Month]:
    when = time_column(table)
    if not closed or when is None or table is RESOURCES:  # ratings change all through a period
        return set()
    if when.kind == PERIOD:
        periods = {*difference.changed["period"], *(difference.added["period"] if table is MULTI_YEAR_AWARDS else ())}
        return {month for month in closed if month.period in periods and not is_reopened(table, month, "")}
    removed = difference.left_over if replace else difference.left_over.clear()
    owner = next((pl.col(name) for name in ("resource", "participant") if name in table.names), pl.lit(""))
    if "last_day" in table.names:  # it reaches every month from its first
        rows = (row for frame in (difference.added, difference.changed, removed) for row in table.rows(frame))
        firsts = [row["month"] if table is TERMS else Month.of(row["first_day"]) for row in rows]
        touched = {(month, "") for month in closed if firsts and month >= min(firsts)}
    elif "last_month" in table.names:
        added, gone = (_by_month(table, rows.with_columns(owner=owner)) for rows in (difference.added, removed))
        touched = {(month, whose) for month, whose, _ in (added - gone) + (gone - added)}
    else:
        moment = pl.col(when.name)
        local = moment if when.kind == DAY else moment.dt.convert_time_zone(EASTERN.key)
        month = moment if when.kind == MONTH else local.dt.to_string("%Y-%m")
        frames = (rows.with_columns(at=month, owner=owner) for rows in (difference.added, difference.changed, removed))
        touched = {(Month(at), whose) for rows in frames for at, whose in rows.select("at", "owner").unique().rows()}
        if table in EVENT_TABLES and when.kind == HOUR:
            hours = {hour for rows in (difference.added, difference.changed, removed) for hour in rows[when.name]}
            touched |= {(month, "") for hour, month in overhanging_hours().items() if hour in hours}
    return {month for month, whose in touched if month in closed and not is_reopened(table, month, whose)}


def _by_month(table: Table, rows: pl.DataFrame) -> Counter[tuple[Month, str, tuple[object, ...]]]:
    """So that cutting a row in two changes only the months whose figures differ."""
    figures = [name for name in table.names if name not in ("first_month", "last_month")]
    return Counter(
        (month, row["owner"], tuple(row[name] for name in figures))
        for row in rows.iter_rows(named=True)
        for month in Month(row["first_month"]).through(Month(row["last_month"]))
    )
