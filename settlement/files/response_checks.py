"""Checks on the Load Response Program's tables."""

import polars as pl

from portal.dates import EASTERN
from portal.tables.faults import Findings
from portal.tables.reader import TableSet
from portal.tables.schema import Table
from portal.vocabulary import Programme, ResourceType
from settlement.files import response_tables as r
from settlement.files.tables import RESOURCES
from settlement.rules.response.parameters import DEMAND_PROGRAMMES, INTERVAL

LONGEST_CURTAILMENT_DAYS = 366
_programme = pl.col("programme")


def _month_of(moment: pl.Expr) -> pl.Expr:
    return moment.dt.convert_time_zone(EASTERN.key).dt.to_string("%Y-%m")


RESPONSE_ROW_RULES: tuple[tuple[Table, str, pl.Expr, str], ...] = (
    *(
        (table, "last_day", pl.col("last_day") < pl.col("first_day"), "{last_day} is before {first_day}")
        for table in (r.ASSETS, r.CONTRACTS, r.CURTAILMENTS)
    ),
    (
        r.CURTAILMENTS,
        "last_day",
        (pl.col("last_day") - pl.col("first_day")).dt.total_days() >= LONGEST_CURTAILMENT_DAYS,
        "a row covers at most a year",
    ),
    (
        r.TERMS,
        "pilot_hours",
        pl.col("pilot_first_hour") + pl.col("pilot_hours").clip(1) > 24,
        "these run past midnight",
    ),
    (
        r.ASSETS,
        "programme",
        _programme == Programme.PILOT.value,
        "a pilot asset is thirty_minute, with a row in pilot_contracts",
    ),
    (
        r.ASSETS,
        "response_percent",
        (_programme == Programme.PROFILED.value)
        & ~pl.col("response_percent").cast(pl.Decimal(9, 2)).is_between(0, 100).fill_null(False),
        "a profiled asset needs its response factor, from 0 to 100",
    ),
    (
        r.ASSETS,
        "late_reporting",
        pl.col("late_reporting") & (_programme != Programme.PRICE.value),
        "only price response may report late",
    ),
    (
        r.ASSETS,
        "capacity_resource",
        pl.col("capacity_resource").is_not_null() & ~_programme.is_in([*map(str, DEMAND_PROGRAMMES)]),
        "only 30-minute and 2-hour response feed a capacity resource",
    ),
    (
        r.CONTRACTS,
        "last_day",
        pl.col("first_day").dt.offset_by("-5mo").dt.year() < pl.col("last_day").dt.offset_by("-5mo").dt.year(),
        "a service period does not run past 31 May",
    ),
    (r.EVENTS, "end", pl.col("end") <= pl.col("start"), "the end must be after the start"),
    (r.EVENTS, "issued_at", pl.col("issued_at") > pl.col("start"), "the instruction cannot come after the start"),
    (
        r.EVENTS,
        "end",
        _month_of(pl.col("end") - INTERVAL) > _month_of(pl.col("start")),
        "an event lies within one month; give the rest as a second",
    ),
)


def check_assets(market: TableSet, findings: Findings) -> None:
    assets, resources, file = market[r.ASSETS], market[RESOURCES], market.file(r.ASSETS)
    taken = assets.filter(pl.col("asset").is_in(resources["resource"].implode()))
    findings.add_rows(file, taken, "asset", "{asset!r} is a resource's ID, and a statement could not tell them apart")
    active = resources.filter(pl.col("type") == ResourceType.ACTIVE_DEMAND.value)["resource"]
    others = resources.filter(~pl.col("resource").is_in(active.implode()))["resource"]
    wrong = assets.filter(pl.col("capacity_resource").is_in(others.implode()))
    findings.add_rows(file, wrong, "capacity_resource", "{capacity_resource!r} is not an active demand resource")
    unknown = assets.filter(~pl.col("capacity_resource").is_in(resources["resource"].implode()))
    findings.warnings += [
        f"{file}: no resource {name!r} is in resources" for name in unknown["capacity_resource"].unique().sort()
    ]
