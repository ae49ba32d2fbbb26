"""Five-minute meter data in, and measured reductions out."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date, datetime
from typing import IO

import numpy as np
import polars as pl

from portal.dates import EASTERN, eastern_date
from portal.tables.faults import ROW, Fault, Findings
from portal.tables.pieces import read_in_pieces
from portal.tables.schema import THOUSANDTHS
from settlement.files import response_tables as r
from settlement.rules.response.measuring import Measured, Measurer
from settlement.rules.response.meters import MISSING, MeterDay, empty_day
from settlement.rules.response.parameters import INTERVAL

# Well below the tables' limit on a number, which a reduction must stay within.
IMPOSSIBLE_MW = 100_000
# By asset and day.
MeterData = dict[str, dict[date, MeterDay]]


def read_meter_data(
    name: str, file: IO[bytes], assets: Collection[str], findings: Findings, *, until: datetime | None = None
) -> MeterData:
    """Raises BadInput with its faults. An asset that is not one of these is a fault, as is a reading after `until`."""
    found: MeterData = defaultdict(dict)
    start = pl.col("interval_start")
    for rows in read_in_pieces(name, file, r.METER_DATA, findings):
        findings.add_rows(
            name, rows.filter(~pl.col("asset").is_in(list(assets))), "asset", "there is no metered asset {asset!r} here"
        )
        findings.add_rows(
            name, rows.filter(pl.col("mw").abs() >= IMPOSSIBLE_MW), "mw", "{mw} MW is more than any asset uses"
        )
        if until:
            findings.add_rows(
                name, rows.filter(start + INTERVAL > until), "interval_start", "this interval has not ended"
            )
        if not findings.faults:
            _arrange(name, rows, found, findings)
    if not (found or findings.faults):
        findings.add(Fault(name, "has no rows"))
    findings.raise_faults()
    return dict(found)


def _arrange(name: str, rows: pl.DataFrame, found: MeterData, findings: Findings) -> None:
    local = pl.col("interval_start").dt.convert_time_zone(EASTERN.key)
    since_midnight = (local - local.dt.truncate("1d")).dt.total_seconds()
    times = rows.select(pl.col("interval_start").unique()).with_columns(
        day=local.dt.date(), place=since_midnight // INTERVAL.seconds
    )
    placed = rows.join(times, on="interval_start").sort("asset", "day")
    places, kw = placed["place"].to_numpy(), placed["mw"].to_physical().cast(pl.Int32).to_numpy()
    first = 0
    for asset, day, count in placed.group_by("asset", "day", maintain_order=True).len().iter_rows():
        own, first = slice(first, first + count), first + count
        if day not in found[asset]:
            found[asset][day] = empty_day(day)
        earlier = found[asset][day][places[own]]
        for offset in np.flatnonzero((earlier != MISSING) & (earlier != kw[own]))[:1]:
            cause = "an earlier row has the same interval_start and asset, with a different value"
            findings.add(Fault(name, cause, placed[ROW][own.start + int(offset)], "asset"))
        found[asset][day][places[own]] = kw[own]


def reductions_frame(measurer: Measurer, measured: Iterable[Measured]) -> pl.DataFrame:
    """As rows of `response_reductions`. A day's first row lists the days behind its baseline."""
    rows, listed = [], set()
    for each in measured:
        day = eastern_date(each.start)
        days = None if day in listed else " ".join(map(str, measurer.baselines.days_for(day)))
        listed.add(day)
        rows.append(
            (each.start, days, each.reduction, each.capacity, each.net_supply, each.baseline, each.adjusted, each.meter)
        )
    figures = [name for name in r.REDUCTIONS.names if name.endswith("_mw")]
    schema = {
        "interval_start": r.REDUCTIONS.columns[0].kind.dtype,
        "days": pl.String(),
        **dict.fromkeys(figures, pl.Int64()),
    }
    return (
        pl.DataFrame(rows, schema, orient="row")
        .with_columns(
            (pl.col(figures).cast(THOUSANDTHS) / 1000).cast(THOUSANDTHS),
            asset=pl.lit(measurer.asset.asset),
            resettlement=pl.lit(measurer.asset.late_reporting),
        )
        .select(r.REDUCTIONS.names)
    )
