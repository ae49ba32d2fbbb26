"""Actual Capacity Provided, from meter readings (III.13.7.2.2).

Readings stay in integer columns. Their unit is a kW divided by the loss factor's denominator, so that
multiplying by the loss factor is exact. Only sums, and the few readings asked for by name, become fractions.
"""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from typing import NamedTuple

import polars as pl

from portal.numbers import KW_PER_MW, Fraction
from portal.vocabulary import DEMAND_TYPES, ResourceType
from settlement.rules.hours import is_on_peak
from settlement.rules.month import ObligationMonth
from settlement.rules.scarcity import Conditions, ZoneInterval

# A reading is below 10⁹ kW, so with a factor up to this, sums over half a million of them fit.
_MOST_FOR_64_BITS = 1000


class Provided(NamedTuple):
    """A resource's sums over the intervals in which it has a reading that counts."""

    readings: int
    capacity: Fraction
    above_cso: Fraction


class Readings:
    def __init__(self, month: ObligationMonth, intervals: Mapping[datetime, Conditions]) -> None:
        loss_factor = month.period.loss_factor
        self.units_per_mw = KW_PER_MW * loss_factor.denominator
        units = pl.Int64 if max(loss_factor.as_integer_ratio()) <= _MOST_FOR_64_BITS else pl.Int128
        # Millions of rows join and group far faster by number than by name.
        self._starts, self._zones, self._resources = list(intervals), list(month.zones), list(month.resources)
        resources = month.resources.values()
        factors = (loss_factor.numerator if row.type in DEMAND_TYPES else loss_factor.denominator for row in resources)

        def of_resource(values: Iterable[object], dtype: type[pl.DataType]) -> pl.Expr:
            return pl.lit(pl.Series(list(values), dtype=dtype)).gather(pl.col("resource"))

        def kw(column: str) -> pl.Expr:
            return pl.col(column).to_physical().cast(units)

        readings = month.market.performance
        starts = pl.Series(self._starts, dtype=readings.schema["interval_start"])
        counts = [
            conditions.hold_in(zone) and (on_peak or not is_efficiency)
            for conditions, on_peak in zip(intervals.values(), map(is_on_peak, intervals), strict=True)
            for zone in self._zones
            for is_efficiency in (False, True)
        ]
        zone = of_resource((self._zones.index(row.zone) for row in resources), pl.UInt32)
        is_efficiency = of_resource((row.type == ResourceType.ENERGY_EFFICIENCY for row in resources), pl.UInt32)
        factor = of_resource(factors, units)
        beyond_meter = (kw("net_supply_mw").fill_null(0) - kw("export_mw").fill_null(0)) * loss_factor.denominator
        energy = pl.min_horizontal(kw("energy_mw"), kw("dispatch_limit_mw")) * factor + beyond_meter
        capacity = (energy + kw("reserve_mw").fill_null(0) * factor).clip(0)
        cso = of_resource((int(month.positive_cso(name) * self.units_per_mw) for name in self._resources), units)
        self._frame = (
            readings.lazy()
            .with_columns(
                pl.col("interval_start").replace_strict(
                    starts, range(len(starts)), default=None, return_dtype=pl.UInt32
                ),
                pl.col("resource").cast(pl.Enum(self._resources), strict=False).to_physical(),
            )
            .drop_nulls(["interval_start", "resource"])
            .with_columns(place=pl.col("interval_start") * len(self._zones) + zone)
            .filter(pl.lit(pl.Series(counts, dtype=pl.Boolean)).gather(pl.col("place") * 2 + is_efficiency))
            .select("place", "resource", load=energy.clip(0), capacity=capacity, above=(capacity - cso).clip(0))
            .collect()
        )

    def load(self) -> dict[ZoneInterval, Fraction]:
        """The balancing ratio's Load: energy without reserves, at least zero for each resource."""
        sums = self._frame.lazy().group_by("place").agg(pl.col("load").sum()).collect()
        return {self._zone_interval(place): self._mw(load) for place, load in sums.iter_rows()}

    def by_resource(self) -> dict[str, Provided]:
        sums = self._frame.lazy().group_by("resource").agg(pl.len(), pl.col("capacity", "above").sum()).collect()
        return {
            self._resources[number]: Provided(count, self._mw(capacity), self._mw(above))
            for number, count, capacity, above in sums.iter_rows()
        }

    def by_interval(self, resources: Collection[str]) -> dict[tuple[datetime, str], Fraction]:
        numbers = [number for number, name in enumerate(self._resources) if name in resources]
        wanted = self._frame.lazy().filter(pl.col("resource").is_in(numbers))
        rows = wanted.select("place", "resource", "capacity").collect()
        return {
            (self._zone_interval(place)[0], self._resources[number]): self._mw(capacity)
            for place, number, capacity in rows.iter_rows()
        }

    def as_text(self) -> dict[str, str]:
        """Each resource's capacity in units, as pairs like `0:1500`, by the interval's position."""
        pair = pl.concat_str(pl.col("place") // len(self._zones), "capacity", separator=":")
        rows = self._frame.select("resource", pair=pair).group_by("resource").agg(pl.col("pair").str.join(" "))
        return {self._resources[number]: pairs for number, pairs in rows.iter_rows()}

    def _zone_interval(self, place: int) -> ZoneInterval:
        interval, zone = divmod(place, len(self._zones))
        return self._starts[interval], self._zones[zone]

    def _mw(self, units: int) -> Fraction:
        return Fraction(units, self.units_per_mw)
