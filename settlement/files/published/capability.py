"""The Seasonal Claimed Capability workbook: participants, resources and their ratings."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import zip_longest
from typing import Any

import polars as pl

from portal.tables import values
from portal.tables.cells import MOST_TITLE_ROWS, read_cells, split_rows
from portal.tables.faults import BadInput, Fault, Findings
from portal.tables.reader import read_table
from portal.tables.schema import DAY, ID, NAME, Column, Kind, Number, Table
from portal.tables.sources import Grid, Sheet
from portal.vocabulary import LoadZone, ResourceType
from portal.wording import counted
from settlement.files.published.result import Converted

SEASONS = ("summer", "winter")
_ZONE_IDS = dict(zip(map(str, range(4001, 4009)), LoadZone, strict=True))


def _parse_zone(text: str) -> str:
    """`NEMA`, `West/Central Mass (WCMA)` or `4007`."""
    code = re.sub(r".*\((.*)\)", r"\1", text).strip().lower()
    if code not in (*LoadZone, *_ZONE_IDS):
        raise ValueError(f"{values.shown(text)} is not a Load Zone")
    return str(_ZONE_IDS.get(code, code))


# An audit takes effect at midnight, which the report shows in UTC.
_EFFECTIVE = replace(DAY, parse=lambda text: values.parse_day(re.sub(r"[T ]0[45]:00(:00)?$", "", text)))


def _table(asset: str, name: str, resource: str, mw: str, day: str, *others: Column) -> Table:
    lead = (Column("load_zone", Kind(pl.String(), _parse_zone)), Column("lp_name", NAME), Column("lp_id", ID))
    ratings = [Column(f"{season}_{mw}", Number(places=3, signed=True), optional=True) for season in SEASONS]
    days = [Column(f"{season}_{day}", _EFFECTIVE, optional=True) for season in SEASONS]
    columns = (
        Column(asset, ID),
        Column(name, NAME),
        Column(resource, ID, optional=True),
        *ratings,
        *days,
        *lead,
        *others,
    )
    return Table("capability", columns, key=(asset,), has_other_columns=True)


_KINDS = (
    Column("settlement_only", NAME),
    Column("intermittent", NAME),
    Column("generator_status", NAME, optional=True),
)
GENERATORS = _table("asset_id", "generator_name", "resource_id", "scc", "scc_effective_date", *_KINDS)
DEMAND = _table("drr_id", "drr_name", "adcr_id", "seasonal_audit_value", "audit_value_effective_date")


def _heading_row(grid: Grid, table: Table) -> int:
    return next((n for n, row in enumerate(grid[:MOST_TITLE_ROWS]) if table.names[0] in map(values.as_name, row)), 0)


def grid_of(file: str, text: str, table: Table) -> Grid:
    """The cells of a sheet that was saved with commas, if rows stand above its headings."""
    top = [line.split(",") for line in text[:65536].split("\n")]
    return split_rows(file, text, ",") if _heading_row(top, table) else []


def _with_seasons(grid: Grid, row: int) -> Grid:
    """The two seasons' columns have the same headings, under a merged row that tells them apart."""
    season, headings = "", []
    for above, heading in zip_longest(grid[row - 1], grid[row], fillvalue=""):
        season = next((each for each in SEASONS if above.lower().startswith(each)), "" if above else season)
        headings.append(f"{season} {heading}")
    return [*grid[:row], headings, *grid[row + 1 :]]


def _type(table: Table, assets: Sequence[Mapping[str, Any]]) -> ResourceType:
    if table is DEMAND:
        return ResourceType.ACTIVE_DEMAND
    if all(asset["intermittent"].lower() == "intermittent" for asset in assets):
        return ResourceType.INTERMITTENT
    is_small = all(asset["settlement_only"].upper() == "SOG" for asset in assets)
    return ResourceType.SETTLEMENT_ONLY if is_small else ResourceType.GENERATOR


def convert_capability(sheet: Sheet, grid: Grid, table: Table, found: Converted, findings: Findings) -> None:
    """A resource is the sum of its assets, and takes its name from the largest."""
    if row := _heading_row(grid, table):
        sheet = replace(sheet, read=partial(_with_seasons, grid, row))
    given = read_cells(sheet, table, Findings()).frame.columns
    if absent := [name for name in table.names[:7] if name not in given]:  # their cells alone are optional
        raise BadInput(*(Fault(sheet.file, "this column is missing", row + 1, name) for name in absent))
    assets = read_table(sheet, table, findings)
    _, name, resource, summer, winter, summer_day, winter_day = table.names[:7]
    for column in (summer, winter, summer_day, winter_day):
        if assets[column].is_null().all():
            findings.add_rows(sheet.file, assets.head(1), column, "no asset has a value in this column")
    if table is GENERATORS:
        is_gone = pl.col("generator_status").str.contains("(?i)retired|deactivated")
        findings.add_rows(sheet.file, assets.filter(is_gone), "generator_status", "give only the current assets")
    listed = (
        assets.drop_nulls(resource)
        .with_columns(pl.col(summer, winter).fill_null(0))
        .sort(summer, descending=True, maintain_order=True)
    )
    for column in ("lp_id", "load_zone"):
        split = listed.filter(pl.col(column) != pl.col(column).first().over(resource))
        findings.add_rows(sheet.file, split, column, f"this differs from another asset of resource {{{resource}}}")
    findings.raise_faults()

    found.add("participants", listed.unique("lp_id", keep="first").sort("lp_id").select("lp_id", "lp_name").rows())
    for (code,), group in listed.group_by(resource, maintain_order=True):
        own = group.rows(named=True)
        found.add("fleet", [(code, own[0][name], own[0]["lp_id"], _type(table, own), own[0]["load_zone"])])
        found.add(
            "ratings",
            _ratings(str(code), group, {"summer": (summer, summer_day), "winter": (winter, winter_day)}, listed),
        )
    kind = "demand" if table is DEMAND else "generating"
    totals = [Decimal(listed[column].sum()) for column in (summer, winter)]
    left_out = counted(assets.height - listed.height, "asset")
    found.notes.append(
        f"{sheet.file}: {counted(listed[resource].n_unique(), f'{kind} resource')}, with {totals[0]:,.3f} MW in summer "
        f"and {totals[1]:,.3f} MW in winter. Left out: {left_out} with no resource."
    )


def _ratings(
    code: str, group: pl.DataFrame, columns: Mapping[str, tuple[str, str]], listed: pl.DataFrame
) -> Iterator[tuple[object, ...]]:
    """A rating holds from the latest of its assets' dates, or failing those from the report's latest."""
    for season, (mw, day) in columns.items():
        if effective_on := group[day].max() or listed[day].max():
            yield code, season, effective_on, group[mw].sum()
