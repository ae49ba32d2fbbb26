"""Figures that are well formed but hard to believe. Participants give these, and they move others' money."""

from collections.abc import Iterator
from decimal import Decimal

import polars as pl

from portal.dates import Month
from portal.tables.reader import TableSet
from portal.tables.schema import Table
from portal.web.templatetags.figures import mw
from portal.wording import some_of
from settlement.files import tables as t

# A small resource's rating says little about one interval, so it has some MW of slack besides.
SLACK_MW = 5
PEAK_JUMP = Decimal("0.1")
# The tables that say what a resource provided: what to call their figures, and the columns that add up to one.
_PROVIDED = {
    t.PERFORMANCE: ("readings", ["energy_mw", "reserve_mw", "net_supply_mw"]),
    t.AVAILABILITY: ("available MW", ["available_mw"]),
    t.RESOURCE_STATES: ("MW in resource states", ["mw"]),
    t.DEMAND_VALUES: ("monthly demand reductions", ["reduction_mw"]),
    t.DEMAND_READINGS: ("hourly demand reductions", ["reduction_mw"]),
    t.DISPATCH: ("dispatched reductions", ["delivered_mw"]),
}


def high_figures(table: Table, rows: pl.DataFrame, resources: pl.DataFrame) -> Iterator[str]:
    if table not in _PROVIDED:
        return
    rated = resources.group_by("resource").agg(
        pl.col("name").last(), rating=pl.max_horizontal("summer_mw", "winter_mw").max()
    )
    noun, columns = _PROVIDED[table]
    provided = pl.sum_horizontal(columns)
    high = rows.join(rated, on="resource").filter(2 * (provided - SLACK_MW) > 3 * pl.col("rating"))
    if names := {f"{name} ({code})" for name, code in high.select("name", "resource").rows()}:
        yield f"Some {noun} are over half as much again as Qualified Capacity: {some_of(names)}."


def doubts(market: TableSet, month: Month) -> Iterator[str]:
    in_month = pl.col("interval_start").is_between(month.start, month.end, closed="left")
    for table in _PROVIDED:
        rows = market[table].filter(in_month) if table is t.PERFORMANCE else market[table]
        yield from high_figures(table, rows, market[t.RESOURCES])
    before, now = (_peaks(market, each) for each in (month.plus(-1), month))
    for zone in sorted(before.keys() & now.keys()):
        if abs(now[zone] - before[zone]) > before[zone] * PEAK_JUMP:
            sums = f"{mw(now[zone])} MW, against {mw(before[zone])} MW last month"
            yield f"Peak contributions in {zone} add up to {sums}."


def _peaks(market: TableSet, month: Month) -> dict[str, Decimal]:
    rows = market[t.PEAK_LOADS].filter(pl.lit(str(month)).is_between("first_month", "last_month"))
    return dict(rows.group_by("zone").agg(pl.col("peak_mw").sum()).rows())
