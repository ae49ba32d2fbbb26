"""Measured reductions, as their active demand resources' readings (III.13.7.2.2(f))."""

from collections.abc import Sequence

import polars as pl

from settlement.rules.response.rows import Asset

_KEY = ["interval_start", "resource"]


def with_measured_reductions(readings: pl.DataFrame, assets: Sequence[Asset], reductions: pl.DataFrame) -> pl.DataFrame:
    """They take the place of a reading's energy and net supply. Its reserve and dispatch limit stay."""
    resources = {asset.asset: asset.capacity_resource for asset in assets if asset.capacity_resource}
    linked = reductions.filter(pl.col("asset").is_in(list(resources)))
    if linked.is_empty():
        return readings
    net_supply = pl.col("net_supply_mw").fill_null(0)
    measured = linked.group_by("interval_start", resource=pl.col("asset").replace_strict(resources)).agg(
        measured=(pl.coalesce("capacity_mw", "reduction_mw") - net_supply).sum(), beyond=net_supply.sum()
    )
    mw = readings.schema["energy_mw"]
    return (
        readings.join(measured, on=_KEY, how="full", coalesce=True)
        .with_columns(
            energy_mw=pl.coalesce("measured", "energy_mw").cast(mw),
            net_supply_mw=pl.coalesce("beyond", "net_supply_mw").cast(mw),
        )
        .select(readings.columns)
    )
