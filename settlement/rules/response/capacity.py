"""Measured reductions, as their active demand resources' readings (III.13.7.2.2(f))."""

from collections.abc import Iterator
from datetime import datetime, timedelta

import polars as pl

from portal.dates import eastern_time, months_of
from portal.vocabulary import ResourceType
from settlement.rules.market import Market
from settlement.rules.month import leads_at_start

_KEY = ["interval_start", "resource"]


def _links(market: Market) -> Iterator[tuple[str, str, datetime, datetime]]:
    """Each asset and its resource, month by month, for as long as one company has both."""
    assets = [asset for asset in market.response.assets if asset.capacity_resource]
    named = {asset.capacity_resource for asset in assets}
    for resource in (
        row for row in market.resources if row.resource in named and row.type == ResourceType.ACTIVE_DEMAND
    ):
        for month in months_of(resource.period):
            lead = leads_at_start(market.lead_changes, month).get(resource.resource, resource.participant)
            for asset in assets:
                if (asset.capacity_resource, asset.participant) == (resource.resource, lead) and asset.touches(month):
                    first, last = (
                        max(asset.first_day, month.first_day),
                        min(asset.last_day or month.last_day, month.last_day),
                    )
                    yield asset.asset, resource.resource, eastern_time(first), eastern_time(last + timedelta(days=1))


def with_measured_reductions(market: Market) -> pl.DataFrame:
    """They take the place of a reading's energy and net supply, as zero if there is none. Its other columns stay."""
    readings = market.performance
    instant, mw = readings.schema["interval_start"], readings.schema["energy_mw"]
    schema = {"asset": pl.String(), "resource": pl.String(), "first": instant, "end": instant}
    links = pl.DataFrame(list(_links(market)), schema, orient="row")
    if links.is_empty():
        return readings
    during = pl.col("interval_start").is_between("first", "end", closed="left")
    net_supply = pl.col("net_supply_mw").fill_null(0)
    figures = {"measured": pl.coalesce("capacity_mw", "reduction_mw") - net_supply, "beyond": net_supply}
    measured = market.response.reductions.join(links, on="asset").filter(during).select(*_KEY, **figures)
    replaced = readings.join(links, on="resource").filter(during).select(_KEY)
    sums = pl.concat([measured, replaced], how="diagonal").group_by(_KEY).sum()
    return (
        readings.join(sums, on=_KEY, how="full", coalesce=True)
        .with_columns(
            energy_mw=pl.coalesce("measured", "energy_mw").cast(mw),
            net_supply_mw=pl.coalesce("beyond", "net_supply_mw").cast(mw),
        )
        .select(readings.columns)
    )
