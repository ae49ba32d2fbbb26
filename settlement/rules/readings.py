"""Actual Capacity Provided, from meter readings (III.13.7.2.2).

Readings stay in integer columns. Their unit is a kW divided by the loss factor's denominator, so that
multiplying by the loss factor is exact. Only sums, and the few readings asked for by name, become fractions.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction

import polars as pl

from portal.numbers import KW_PER_MW
from portal.vocabulary import DEMAND_TYPES, ResourceType
from settlement.rules.hours import is_on_peak
from settlement.rules.month import ObligationMonth
from settlement.rules.scarcity import Conditions, ZoneInterval


@dataclass(frozen=True)
class Provided:
    """A resource's sums over the intervals in which it has a reading that counts."""

    readings: int
    capacity: Fraction
    above_cso: Fraction


class Readings:
    def __init__(self, month: ObligationMonth, intervals: Mapping[datetime, Conditions]) -> None:
        loss_factor = month.period.loss_factor
        self._units_per_mw = KW_PER_MW * loss_factor.denominator
        readings = month.market.performance
        scope = pl.LazyFrame(
            [
                (start, zone, is_on_peak(start))
                for start, conditions in intervals.items()
                for zone in month.zones
                if conditions.hold_in(zone)
            ],
            {"interval_start": readings.schema["interval_start"], "zone": pl.String, "on_peak": pl.Boolean},
            orient="row",
        )
        resources = pl.LazyFrame(
            [
                (
                    resource.resource,
                    resource.zone,
                    resource.type == ResourceType.ENERGY_EFFICIENCY,
                    loss_factor.numerator if resource.type in DEMAND_TYPES else loss_factor.denominator,
                    int(month.positive_cso(resource.resource) * self._units_per_mw),
                )
                for resource in month.resources.values()
            ],
            {"resource": pl.String, "zone": pl.String, "efficiency": pl.Boolean, "factor": pl.Int128, "cso": pl.Int128},
            orient="row",
        )
        metered = pl.min_horizontal(pl.col("energy_mw", "dispatch_limit_mw").to_physical())
        beyond_meter = (_kw("net_supply_mw") - _kw("export_mw")) * loss_factor.denominator
        energy = metered * pl.col("factor") + beyond_meter
        capacity = energy + _kw("reserve_mw") * pl.col("factor")
        self._frame = (
            readings.lazy()
            .join(resources, on="resource")
            .join(scope, on=["interval_start", "zone"])
            .filter(pl.col("on_peak") | ~pl.col("efficiency"))
            .select("interval_start", "resource", "zone", "cso", load=energy.clip(0), capacity=capacity.clip(0))
            .collect()
        )

    def load(self) -> dict[ZoneInterval, Fraction]:
        """The balancing ratio's Load: energy without reserves, at least zero for each resource."""
        sums = self._frame.group_by("interval_start", "zone").agg(pl.col("load").sum())
        return {(start, zone): self._mw(load) for start, zone, load in sums.iter_rows()}

    def by_resource(self) -> dict[str, Provided]:
        above_cso = (pl.col("capacity") - pl.col("cso")).clip(0)
        sums = self._frame.group_by("resource").agg(pl.len(), pl.col("capacity").sum(), above=above_cso.sum())
        return {
            resource: Provided(count, self._mw(capacity), self._mw(above))
            for resource, count, capacity, above in sums.iter_rows()
        }

    def by_interval(self, resources: Collection[str]) -> dict[tuple[datetime, str], Fraction]:
        chosen = self._frame.filter(pl.col("resource").is_in(list(resources)))
        rows = chosen.select("interval_start", "resource", "capacity").iter_rows()
        return {(start, resource): self._mw(capacity) for start, resource, capacity in rows}

    def _mw(self, units: int) -> Fraction:
        return Fraction(units, self._units_per_mw)


def _kw(column: str) -> pl.Expr:
    return pl.col(column).to_physical().fill_null(0)
